"""The study file and users' tables, read and checked into typed objects."""
