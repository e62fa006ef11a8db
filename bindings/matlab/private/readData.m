function data = readData(y, X, AA, W)
%READDATA The cohort as the MEX function takes it. The core checks the values.

  data.y = readArray(y, 'y');
  if ~isvector(y) || isempty(y)
    refuse('y must be a vector, but it has size %s', mat2str(size(y)));
  end
  subjects = numel(y);

  data.X = readArray(X, 'X');
  if isempty(X)
    data.X = [];
  elseif ~ismatrix(X) || size(X, 1) ~= subjects
    refuse('X has size %s, but y has %d subjects; X needs a row for each, or is []', ...
           mat2str(size(X)), subjects);
  end

  data.AA = readArray(AA, 'AA');
  regions = size(AA, 1);
  if ~isequal(size(AA), [regions, regions, subjects]) && ...
     ~isequal(size(AA), [regions, regions * subjects])
    refuse('AA has size %s, but for the %d subjects of y it must be p x p x %d or p x %dp', ...
           mat2str(size(AA)), subjects, subjects, subjects);
  end
  gaps = isnan(reshape(data.AA, regions^2, subjects));
  gaps = gaps(~eye(regions), :);
  if any(gaps(:))
    warning('spinnerfit:note', ...
            'AA has NaN edges in %d of %d subjects; each takes its training mean.', ...
            nnz(any(gaps, 1)), subjects);
  end
  data.W = readWeights(W, regions);
end
