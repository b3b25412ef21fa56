"""What only one kind of table needs: curves against time, and weather."""
