"""Reliability indices, reference periods, targets and the frequency of fires, for any kind of study."""
