example_programs = []
foreach name : ['one_call', 'host_loop', 'task', 'first', 'plate', 'bar', 'delayed']
  example_programs += executable(name, 'c' / name + '.c', dependencies: fraclyap_dep)
endforeach
