%!shared y, X, AA, W
%! [y, X, AA] = makeCohort(60, 6);
%! W = 1 + (1:6)' * (1:6) / 10;

%!test # fits follow the weights, and are kept in order
%! m = spinner(y, X, AA, W);
%! assert(isempty(m.Estimate) && isempty(m.History));
%! m.fit('LambdaN', 8, 'LambdaL', 3);
%! assert(m.Estimate.B, spinner(y, X, AA, 8, 3, W).B);
%! m = m.updateWeights([]);
%! m = fit(m, 'LambdaN', 8, 'LambdaL', 3);
%! assert(m.Estimate.B, spinner(y, X, AA, 8, 3).B);
%! assert(numel(m.History), 2);
%! assert(m.History{1}.W, W);
%! assert(m.History{2}, m.Estimate);

%!test # a penalty that is not given is tuned
%! options = {'gridLengthN', 4, 'gridLengthL', 5, 'Seed', 3, 'displayStatus', false};
%! m = spinner(y, X, AA);
%! m.fit(options{:});
%! assert(rmfield(m.Estimate, {'LambdaN', 'LambdaL', 'Family', 'W'}), spinnerCV(y, X, AA, options{:}));
%! m.fit(options{:}, 'LambdaN', 2);
%! assert([m.Estimate.LambdaN, size(m.Estimate.logliksCV)], [2, 1, 5]);

%!test # the binomial family minimises the logistic loss
%! cases = y > 2;
%! m = spinner(cases, X, AA);
%! m.fit('Family', 'Binomial', 'LambdaN', 2, 'LambdaL', 1);
%! B = m.Estimate.B;
%! eta = reshape(AA, 36, 60)' * B(:) + X * m.Estimate.beta;
%! value = sum(log1p(exp(eta)) - cases .* eta) + 2 * sum(svd(B)) + sum(abs(B(~eye(6))));
%! assert(m.Estimate.optVal, value, -1e-6);
%! assert(B(1, 2) > 0);
%! note = evalc('m.fit(''LambdaN'', 2, ''LambdaL'', 1);');
%! assert(~isempty(strfind(note, 'Family is not remembered')));

%!warning <NaN edges in 1 of 60>
%! gaps = AA;
%! gaps(1, 2, 3) = gaps(2, 1, 3) = gaps(4, 4, 5) = NaN;
%! spinner(y, X, gaps);

%!test # ADMM settings give a note and change nothing
%! m = spinner(y, X, AA);
%! note = evalc('m.fit(''LambdaN'', 8, ''LambdaL'', 3, ''epsPri'', 0.1, ''delta1'', 5);');
%! assert(~isempty(strfind(note, 'not needed, and these are ignored: epsPri, delta1')));
%! assert(m.Estimate.B, spinner(y, X, AA, 8, 3).B);

%!test # the heat map shows B on a scale with white at zero
%! evalc('window = figure(''Visible'', ''off'');');
%! m = spinner(y, X, AA);
%! m.fit('LambdaN', 8, 'LambdaL', 3);
%! ax = m.plotEstimate('Estimate');
%! assert(get(findobj(ax, 'Type', 'image'), 'CData'), m.Estimate.B);
%! assert(get(ax, 'CLim'), [-1, 1] * max(abs(m.Estimate.B(:))));
%! assert(colormap(ax)(128, :), [1, 1, 1]);
%! assert(get(get(ax, 'Title'), 'String'), 'Estimate');
%! assert(get(spinnerHeatmap(zeros(3)), 'CLim'), [-1, 1]);
%! close(window);

%!error <call fit first> plotEstimate(spinner(y, X, AA));
%!error <W has size> updateWeights(spinner(y, X, AA), ones(5));
%!error <'Gaussian' or 'Binomial'> fit(spinner(y, X, AA), 'Family', 'Gamma');
%!error <0 or 1> fit(spinner(y, X, AA), 'Family', 'Binomial');
%!error <B must be a real matrix> spinnerHeatmap(struct('B', 1));
