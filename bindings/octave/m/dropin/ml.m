function E = ml(z, alpha, beta, gamma)
%ML  fraclyap's drop-in for Garrappa's Mittag-Leffler function of one, two or three parameters.
%   E = ML(z, alpha, beta, gamma) has the shape of z. alpha and gamma are above 0, and beta and gamma are 1
%   if they are left out or empty.
%
%   The method is that of FRACLYAP_ML, so the last digits differ from the original's. Every element of a
%   matrix is evaluated, and gamma puts no condition on alpha or on the angle of z. A value that overflows or
%   cannot be had to 13 digits is NaN, with a warning. Where z is not finite the value is NaN.
%
%   See also FRACLYAP_ML, FRACLYAP_DROPINS.

if nargin < 2 || isempty(alpha)
  error('MATLAB:ml:NumberParameters', 'ml: alpha has no default');
end
if nargin < 3 || isempty(beta)
  beta = 1;
end
if nargin < 4 || isempty(gamma)
  gamma = 1;
end
if max([numel(alpha), numel(beta), numel(gamma)]) > 1
  warning('MATLAB:ml:ScalarParameters', 'ml: only the first element of alpha, beta and gamma is used');
end
if ~(isreal([alpha(1), beta(1), gamma(1)]) && alpha(1) > 0 && gamma(1) > 0)
  error('MATLAB:ml:ParametersOutOfRange', 'ml: alpha and gamma must be above 0, and beta must be real');
end
E = NaN(size(z));
finite = isfinite(z);
E(finite) = fraclyap_ml(z(finite), alpha(1), beta(1), gamma(1));
end
