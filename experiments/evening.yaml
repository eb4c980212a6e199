description: The busiest station with and without evening, against the least possible, on Otto's lines of 50 tasks

algorithms: [auto]
instances: [{name: "otto/n50-*", sample: 50}]
problem: {minimize: [stations], areas: none}
budget: {seconds: 7}
stages:
  rough: {}
  even: {problem: {smooth: true}}
  least: {problem: {minimize: [stations, cycle_time], cycle_time: 1000}}  # its first line has the least peak
