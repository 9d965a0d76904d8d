"""From bytes to text, and from text to exact numbers, for every format."""
