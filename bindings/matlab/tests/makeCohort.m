function [y, X, AA] = makeCohort(subjects, regions)
%MAKECOHORT Seeded subjects whose outcome depends on the first three regions.
  randn('state', 1);
  AA = randn(regions, regions, subjects) .* triu(ones(regions), 1);
  AA = AA + permute(AA, [2, 1, 3]);
  X = [ones(subjects, 1), randn(subjects, 1)];
  y = X * [2; 0.5] + squeeze(sum(sum(AA(1:3, 1:3, :), 1), 2)) / 2 + randn(subjects, 1);
end
