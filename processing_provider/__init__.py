"""Processing algorithms. They declare, hand over to the engine, and style."""
