"""The mechanical models of plane frames."""
