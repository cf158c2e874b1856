%!shared circle
%! circle = 'x'' = y; y'' = -x; x(0) = 1; y(0) = 0; @ h = 0.01, t_end = 100';

## ---- fraclyap_period

%!test
%! r = fraclyap_period(circle, 'transient', 20);
%! assert({r.motion, r.status, r.error, r.t(1)}, {'periodic', 'ok', '', 20});
%! assert(r.period, 2 * pi, 1e-3);
%! assert(r.samples, [cos(r.t); -sin(r.t)]', 0.01);
%! assert(r.autocorrelation(1:300, 2), cos(r.autocorrelation(1:300, 1)), 0.05);
%! assert(evalc('fraclyap_period(circle, ''transient'', 20)'), [r.summary, "\n"]);
%! r = fraclyap_period(@(t, x) 2 * [x(2); -x(1)], 'order', 1, 'x0', [1, 0], 'h', 0.01, 't_end', 40);
%! assert(r.period, pi, 1e-3);

%!test  # samples: the whole state has to return
%! t = 0:0.01:100;
%! assert(fraclyap_period(sin(2 * t), 'h', 0.01).period, pi, 1e-4);
%! assert(fraclyap_period(sin(2 * t)', 'h', 0.01).period, pi, 1e-4);
%! r = fraclyap_period([sin(2 * t); cos(3 * t)], 'h', 0.01, 't_start', 5);
%! assert([r.period, r.t(end)], [2 * pi, 105], 1e-4);
%! assert(fraclyap_period(exp(-t), 'h', 0.01).period, NaN);

%!warning id=fraclyap:diverged
%! r = fraclyap_period('x'' = x^2; x(0) = 1', 'h', 0.01, 't_end', 20);
%! assert({r.status, r.period}, {'diverged', NaN});

%!error id=fraclyap:bad_argument fraclyap_period(sin(1:100))
%!error <samples must be a real matrix> fraclyap_period(1i * (1:100), 'h', 1)
%!error <tolerance must be> fraclyap_period(circle, 'tolerance', 5)
%!error <no option "checkpoint"> fraclyap_period(circle, 'checkpoint', 'file')

## ---- fraclyap_derivative

%!test  # D^q (t - 1)^2 = 2 (t - 1)^(2 - q) / gamma(3 - q), from each kind of input
%! q = [0.3; 0.5; 1];
%! times = 1 + (0:100) * 0.01;
%! for given = {{'(t - a)^2; a = 1', 't_end', 2}, {@(t) (t - 1)^2, 't_end', 2}, {(times' - 1) .^ 2}}
%!   [t, d] = fraclyap_derivative(given{1}{1}, q, 'h', 0.01, 't_start', 1, given{1}{2:end});
%!   assert(t, times, 1e-14);
%!   assert(d, 2 * (t - 1) .^ (2 - q) ./ gamma(3 - q), 1e-10);
%! end

%!test  # an end off the grid
%! r = fraclyap_derivative(@(t) t^2, 1, struct('h', 0.1, 't_end', 0.95), 'every', 4);
%! assert([r.t; r.d], [1; 2] * [0, 0.4, 0.8, 0.95], 1e-12);
%! assert({r.names, r.status}, {{'D^1'}, 'ok'});

%!warning id=fraclyap:diverged
%! assert(fraclyap_derivative('1/(1 - t)', 0.5, 'h', 0.125, 't_end', 2).t(end), 0.875);

%!error <omega> fraclyap_derivative('sin(omega*t)', 0.5, 'h', 0.1, 't_end', 1)
%!error <remainder> fraclyap_derivative('t % 2', 0.5, 'h', 0.1, 't_end', 1)
%!assert(fraclyap_derivative('t^3', 1.5, 'h', 0.01, 't_end', 1).d(end), 6 / gamma(2.5), 1e-10)
%!error <at most 4> fraclyap_derivative(1:9, 4.5, 'h', 0.1)
%!error <a vector of samples> fraclyap_derivative(ones(3), 0.5, 'h', 0.1)
%!error id=user:broken fraclyap_derivative(@(t) fails_after(0.5, t, 1), 0.5, 'h', 0.1, 't_end', 1)

## ---- fraclyap_ml

%!test
%! z = reshape(-6:5, 2, 3, 2) / 2;
%! assert(fraclyap_ml(z, 0.5), erfcx(-z), -1e-12);
%! assert(fraclyap_ml(z + 2i, 1, 2), (exp(z + 2i) - 1) ./ (z + 2i), -1e-12);
%! assert(fraclyap_ml(int8(-4), 2), cos(2), 1e-13);
%! assert(fraclyap_ml(-1, 0.5, [], 0.5), 0.6636754548049562, 1e-15);
%! assert(fraclyap_ml(zeros(0, 3), 1), zeros(0, 3));

%!warning <fraclyap>
%! [values, result] = fraclyap_ml([1, 1e6, 2], 1);
%! assert(values([1, 3]), exp([1, 2]), -1e-13);
%! assert(~isfinite(values(2)) && ~strcmp(result.status, 'ok'));

%!test  # the drop-in
%! z = [-1, 0, NaN; 2, -30, 0.5];
%! assert(ml(z, 0.5), erfcx(-z), -1e-13);
%! assert(ml([1; 2i], 1, 2), (exp([1; 2i]) - 1) ./ [1; 2i], -1e-13);
%! assert([ml(1, 3), ml(-1, 0.5, 1, 0.5)], [1.1680583133759185, 0.6636754548049562], 1e-15);
%! assert(ml(zeros(0, 3), 1), zeros(0, 3));
%! assert(ml(-1, 0.5, [], []), erfcx(1), 1e-14);

%!warning id=MATLAB:ml:ScalarParameters assert(ml(1, [1, 2]), e, 1e-15);
%!error id=MATLAB:ml:NumberParameters ml(1)
%!error id=MATLAB:ml:NumberParameters ml(1, [])
%!error id=MATLAB:ml:ParametersOutOfRange ml(1, 1, 1, 0)
%!error <alpha> fraclyap_ml(1, 0)
%!error <z must be an array> fraclyap_ml('1', 1)

%!test
%! found = fraclyap_equilibria(@(t, x, p) [p.a*x(1) - x(2); x(1) + p.a*x(2)], 'x0', [1; 1], 'order', 0.5, ...
%!                             'set', {'a', 0}, 'vary', {'a', [0 2]});
%! assert(found.changes.value, 1, 1e-6);
%! assert({found.changes.from, found.changes.to, found.equilibria.stability}, {'stable', 'unstable', 'stable'});
%! assert(isempty([found.ends.value]));

%!test
%! [t, ~] = fraclyap_solve('x'' = y; y'' = -x; x(0) = 1; y(0) = 0', 't_end', 20, 'section', 'x', 'transient', 5);
%! assert(t, [3.5 5.5] * pi, 1e-7);
