"""The National Annexes. Nothing here was read from a licensed copy: each lists its doubts."""
