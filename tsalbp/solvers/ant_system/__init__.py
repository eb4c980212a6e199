"""The Ant System of Bautista and Pereira (2007), for the fewest stations."""
