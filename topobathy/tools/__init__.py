"""One thin module for each algorithm id: it asks for products, and says what is written."""
