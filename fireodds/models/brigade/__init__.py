"""The stages of fighting a fire."""
