function W = readWeights(W, regions)
%READWEIGHTS The l1 penalty's weights; the default ones if W is empty.
  if isempty(W)
    W = ones(regions) - eye(regions);
  end
  W = readArray(W, 'W');
  if ~isequal(size(W), [regions, regions])
    refuse('W has size %s, but the matrices are %d x %d', mat2str(size(W)), regions, regions);
  end
end
