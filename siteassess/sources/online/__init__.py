"""Open data providers, HTTP and the download cache. The only network code."""
