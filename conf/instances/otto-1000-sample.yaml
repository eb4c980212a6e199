# Every seventh of Otto's 525 instances of 1,000 tasks.
- otto/n1000-7..525..7
