"""Ant colonies. The eight for stations against area follow Rada-Vilela, Chica, Cordón and Damas (2013)."""
