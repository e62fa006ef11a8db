function out = spinner(y, X, AA, varargin)
%SPINNER Sparse, low-rank regression of an outcome on connectivity matrices.
%   OUT = SPINNER(Y, X, AA, LAMBDAN, LAMBDAL) minimises, over B and beta,
%
%     sum_i (Y(i) - <A_i, B> - X(i,:) * beta)^2 / 2
%       + LAMBDAN * sum(svd(B)) + LAMBDAL * sum(sum(W .* abs(B)))
%
%   Y has n values. X is n x m, or []. AA holds n symmetric matrices, as a
%   p x p x n array or as [A1 A2 ...]; their diagonals are ignored. No
%   intercept is added and nothing is standardised. OUT has the fields
%
%     B, beta       the estimate
%     optVal        the objective's value
%     count         the solver's iterations
%     relativeGap   optVal is within this share of the minimum
%     converged     whether that gap is as small as was asked for
%
%   OUT = SPINNER(Y, X, AA, LAMBDAN, LAMBDAL, W) uses the symmetric,
%   non-negative weights W. By default they are 1, and 0 on the diagonal.
%   The options W, Family, Gap, UseParallel and displayStatus of SPINNERCV may
%   follow as names and values.
%
%   M = SPINNER(Y, X, AA) and M = SPINNER(Y, X, AA, W) return a SpinnerModel,
%   which is not yet fitted.
%
%   See also SPINNERCV, SPINNERMODEL, SPINNERHEATMAP.

  if nargin < 3
    refuse('y, X and AA are needed; X may be []');
  end
  if nargin == 4 && isnumeric(varargin{1}) && isscalar(varargin{1})
    refuse('lambdaN is given without lambdaL; spinnerCV or a model''s fit tunes penalties');
  end
  if nargin < 5 || ~isnumeric(varargin{1})
    out = SpinnerModel(y, X, AA, varargin{:});
    return
  end

  settings = readSettings(varargin(3:end), {'W', 'Family', 'Gap', 'UseParallel', 'displayStatus'});
  settings.LambdaN = checkNumber(varargin{1}, 'lambdaN', 'penalty');
  settings.LambdaL = checkNumber(varargin{2}, 'lambdaL', 'penalty');
  out = rmfield(fitModel(readData(y, X, AA, settings.W), settings), {'LambdaN', 'LambdaL'});
end
