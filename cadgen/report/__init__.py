"""Makes the charts, the figures and the HTML pages."""
