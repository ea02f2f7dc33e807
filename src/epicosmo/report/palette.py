"""The colours of figures and pages."""

# Okabe and Ito's colours, which stay distinct to colour-blind readers. Lines differ in their dashes too.
BLUE, GREEN, VERMILION, PURPLE, ORANGE, SKY = COLOURS = "#0072B2", "#009E73", "#D55E00", "#CC79A7", "#E69F00", "#56B4E9"
INK, GREY = "#222222", "#777777"
