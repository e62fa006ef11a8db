function out = spinnerCV(y, X, AA, varargin)
%SPINNERCV Choose SPINNER's penalties by cross-validation, and fit all subjects.
%   OUT = SPINNERCV(Y, X, AA) takes the data as SPINNER does. OUT has the
%   fields of SPINNER's result, and
%
%     bestLambdaN, bestLambdaL   the chosen penalties
%     LambsNgrid, LambsLgrid     the values that were tried
%     logliksCV                  half the mean squared error (for Binomial,
%                                half the mean deviance), LambsNgrid in rows
%     GroupsIdxs                 each subject's fold, from 1
%
%   OUT = SPINNERCV(Y, X, AA, NAME, VALUE, ...) sets these options:
%
%     W               the l1 penalty's weights (1, and 0 on the diagonal)
%     kfolds          the number of folds (5)
%     gridLengthN     the number of nuclear penalties, zero included (15)
%     gridLengthL     the number of l1 penalties, zero included (15)
%     gridParameter   k in the grid exp(t^k * log(1 + largest)) - 1 (0.75)
%     UseParallel     use every core; results do not depend on it (true)
%     displayStatus   print the progress (true)
%     Family          'Gaussian', or 'Binomial' for Y of 0 and 1 ('Gaussian')
%     Seed            seeds the folds (drawn with RANDI)
%     Gap             the relative duality gap of the final fit (1e-6)
%     CVGap           the gap of every cell; those that could win are solved
%                     further (0.01)
%
%   See also SPINNER, SPINNERHEATMAP.

  if nargin < 3
    refuse('y, X and AA are needed; X may be []');
  end
  settings = readSettings(varargin, ...
                          setdiff(fieldnames(defaultSettings()), {'LambdaN', 'LambdaL'}));
  out = rmfield(fitModel(readData(y, X, AA, settings.W), settings), {'LambdaN', 'LambdaL'});
end
