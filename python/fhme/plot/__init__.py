"""The pictures of fhme-plot. Only this subpackage needs matplotlib."""
