"""Life cycle, settings, and installing and launching the engine."""
