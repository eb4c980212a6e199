# Otto's 525 instances of 100 tasks.
- otto/n100-1..525
