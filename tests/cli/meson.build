foreach name : ['bookmark', 'number', 'series']
  program = executable('test_' + name, 'test_@0@.c'.format(name), dependencies: [cli_dep, test_dep])
  test('cli_' + name, program, suite: 'cli', timeout: 300)
endforeach

# Each name is a unittest file, test_NAME.py, built on support.py.
tool_tests = ['arguments', 'limits', 'lyapunov', 'manual', 'resume', 'solve', 'terminal']
tool_tests += ['equilibria', 'sections']
tool_tests += ['check', 'paper', 'period']
tool_tests += ['examples_of_equations']
tool_tests += ['time_series']
tool_tests += ['files', 'special', 'write_errors', 'missing']
tool_tests += ['adaptive', 'advice', 'figures', 'journal', 'methods', 'mpi', 'sweep']
tool_tests += ['networks']
tool_tests += ['basins', 'sweep_columns']

python = find_program('python3', required: get_option('tests'))
tool_test_env = {'FRACLYAP': fraclyap_exe.full_path(), 'PYTHONDONTWRITEBYTECODE': '1'}
tool_exes = [fraclyap_exe]
if mpi_dep.found()
  tool_test_env += {'FRACLYAP_MPI': fraclyap_mpi_exe.full_path()}
  tool_exes += fraclyap_mpi_exe
endif
foreach name : python.found() ? tool_tests : []
  test(
    'cli_' + name,
    python,
    args: files('test_@0@.py'.format(name)),
    env: tool_test_env,
    depends: tool_exes,
    suite: 'cli',
    timeout: 300,
  )
endforeach
