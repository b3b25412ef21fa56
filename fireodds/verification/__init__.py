"""Published cases, run through the public interface."""
