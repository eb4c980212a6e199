# The 2013 colony study: fifteen CPU minutes a run.
seconds: 900
