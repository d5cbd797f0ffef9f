"""A seeded survey with known truth."""
