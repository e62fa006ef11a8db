%!shared y, X, AA, design, W, cv, quick
%! [y, X, AA] = makeCohort(60, 6);
%! design = reshape(AA, 36, 60)';
%! W = (1 + (1:6)' * (1:6) / 10) .* (1 - eye(6));
%! quick = struct('gridLengthN', 4, 'gridLengthL', 5, 'displayStatus', false);
%! cv = spinnerCV(y, X, AA, quick, 'W', W, 'kfolds', 4, 'gridParameter', 0.6, 'CVGap', 1e-9, ...
%!                'Seed', 1);

%!test # the grid runs from zero to the penalties at which B vanishes
%! G = reshape(design' * (y - X * (X \ y)), 6, 6);
%! assert(cv.LambsNgrid, exp(((0:3) / 3) .^ 0.6 * log(1 + norm(G))) - 1, -1e-10);
%! largest = max(abs(G(W > 0)) ./ W(W > 0));
%! assert(cv.LambsLgrid, exp(((0:4) / 4) .^ 0.6 * log(1 + largest)) - 1, -1e-10);

%!test # logliksCV is half the mean squared error, with the nuclear penalty in rows
%! assert(size(cv.logliksCV), [4, 5]);
%! assert(accumarray(cv.GroupsIdxs, 1), [15; 15; 15; 15]);
%! total = 0;
%! for fold = 1:4
%!   held = cv.GroupsIdxs == fold;
%!   part = spinner(y(~held), X(~held, :), AA(:, :, ~held), cv.LambsNgrid(2), cv.LambsLgrid(3), ...
%!                  W, 'Gap', 1e-9);
%!   total = total + sum((y(held) - design(held, :) * part.B(:) - X(held, :) * part.beta) .^ 2);
%! end
%! assert(cv.logliksCV(2, 3), total / 120, -1e-4);

%!test # the result is the fit at the best cell
%! [row, col] = find(cv.logliksCV == min(cv.logliksCV(:)));
%! assert([cv.bestLambdaN, cv.bestLambdaL], [cv.LambsNgrid(row), cv.LambsLgrid(col)]);
%! direct = spinner(y, X, AA, cv.bestLambdaN, cv.bestLambdaL, W);
%! assert([cv.B(:); cv.beta], [direct.B(:); direct.beta], 1e-3);

%!test # the generator governs the folds, and threads change nothing
%! rand('state', 1);
%! first = spinnerCV(y, X, AA, quick, 'UseParallel', false);
%! assert(~isequal(spinnerCV(y, X, AA, quick).GroupsIdxs, first.GroupsIdxs));
%! rand('state', 1);
%! assert(spinnerCV(y, X, AA, quick, 'UseParallel', true), first);

%!test # by default there are five folds, 15 x 15 cells and a display
%! shown = evalc('plain = spinnerCV(y, [], AA, ''Seed'', 1);');
%! assert([size(plain.logliksCV), max(plain.GroupsIdxs)], [15, 15, 5]);
%! assert(~isempty(strfind(shown, '0% cross-validating')));
%! assert(isempty(strfind(evalc('spinnerCV(y, X, AA, quick);'), 'cross-validating')));

%!error <unknown option 'kfold'> spinnerCV(y, X, AA, 'kfold', 3);
%!error <kfolds has no value> spinnerCV(y, X, AA, 'kfolds');
%!error <kfolds must be a whole number> spinnerCV(y, X, AA, 'kfolds', 2.5);
%!error <100 folds need as many subjects> spinnerCV(y, X, AA, 'kfolds', 100);
