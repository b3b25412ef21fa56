"""What a release does at a distance: toxic clouds, fires and blast."""
