"""Figures, tables, formulas and the one widget wrapper. No adjustment is computed here."""

from misclosure.display import plots
from misclosure.display.figures import figure
from misclosure.display.formulas import show
from misclosure.display.networks import draw_ellipses, draw_network
from misclosure.display.tables import comparison, table
from misclosure.display.widgets import choice, explore, slider, text_box
