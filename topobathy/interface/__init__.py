"""What QGIS and the engine share. Standard library only, Python 3.9 syntax."""
