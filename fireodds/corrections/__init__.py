"""What earlier releases got wrong, and which stored results that touches. The page on upgrading says more."""
