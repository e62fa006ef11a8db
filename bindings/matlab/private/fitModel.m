function out = fitModel(data, settings)
%FITMODEL Fit at the penalties that are given, and tune the others on the toolbox's grid.

  tuned = ~isscalar(settings.LambdaN) || ~isscalar(settings.LambdaL);
  if isempty(settings.displayStatus)
    settings.displayStatus = tuned;
  end
  if tuned && isempty(settings.Seed)
    settings.Seed = randi(2^31 - 1);
  end
  if isempty(settings.LambdaN) || isempty(settings.LambdaL)
    ends = callCore('ends', data, settings);
    if isempty(settings.LambdaN)
      settings.LambdaN = toolboxAxis(ends(1), settings.gridLengthN, settings.gridParameter);
    end
    if isempty(settings.LambdaL)
      settings.LambdaL = toolboxAxis(ends(2), settings.gridLengthL, settings.gridParameter);
    end
  end
  settings.LambdaN = unique(settings.LambdaN);
  settings.LambdaL = unique(settings.LambdaL);

  out = callCore('fit', data, settings);
  showWarnings(out);
  out = rmfield(out, 'warnings');
  if tuned
    out = describeTuning(out, settings);
  end
end

function showWarnings(out)
  % They are about the data, so a list of callers would only distract.
  backtrace = warning('query', 'backtrace');
  restore = onCleanup(@() warning(backtrace.state, 'backtrace'));
  warning('off', 'backtrace');
  identifiers = {'spinnerfit:notConverged', 'spinnerfit:note'};
  for k = 1:numel(out.warnings)
    warning(identifiers{1 + out.converged}, '%s', out.warnings{k});
  end
end

function values = toolboxAxis(largest, count, power)
  values = expm1(((0:count - 1) / (count - 1)) .^ power * log1p(largest));
  values(end) = largest;
end

function out = describeTuning(out, settings)
  out.bestLambdaN = out.LambdaN;
  out.bestLambdaL = out.LambdaL;
  out.LambsNgrid = settings.LambdaN;
  out.LambsLgrid = settings.LambdaL;
  % A grid of one cell, as where X explains all of y, is not cross-validated.
  out.logliksCV = NaN;
  out.GroupsIdxs = [];
  if isfield(out, 'errors')
    out.logliksCV = out.errors / 2;
    out.GroupsIdxs = out.folds + 1;
    out = rmfield(out, {'errors', 'folds'});
  end
end

function result = callCore(task, data, settings)
  if ~exist(fullfile(fileparts(mfilename('fullpath')), ['spinnerfit_mex.', mexext()]), 'file')
    error('spinnerfit:notBuilt', ['the MEX file is missing: build it as docs/matlab.md shows, ', ...
                                  'and put the build''s folder matlab on the path']);
  end
  result = spinnerfit_mex(task, data, settings);
end
