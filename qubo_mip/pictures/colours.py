"""Okabe and Ito's palette, which colour-blind readers can tell apart."""

BLUE, ORANGE, GREY = "#0072B2", "#E69F00", "#C8C8C8"
PALETTE = (BLUE, ORANGE, "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#000000")
