"""The laws of the materials: their thermal properties and their strength in fire."""
