%!shared y, X, AA, design, W, out
%! [y, X, AA] = makeCohort(60, 6);
%! design = reshape(AA, 36, 60)';
%! W = 1 + (1:6)' * (1:6) / 10;
%! out = spinner(y, X, AA, 8, 3, W);

%!test # optVal is the objective of B, with its diagonal, and beta
%! residual = y - design * out.B(:) - X * out.beta;
%! value = sum(residual .^ 2) / 2 + 8 * sum(svd(out.B)) + 3 * sum(W(:) .* abs(out.B(:)));
%! assert(out.optVal, value, -1e-6);
%! assert(X' * residual, [0; 0], 1e-8);
%! assert(out.count > 0 && out.converged && out.relativeGap <= 1e-6);

%!test # without penalties it is least squares, with no intercept
%! plain = spinner(y, [], AA, 0, 0);
%! assert(plain.B(:), pinv(design) * y, 1e-9);
%! assert(isempty(plain.beta));

%!test # the lasso meets its optimality conditions on unscaled edges
%! lasso = spinner(y, X, 3 * AA, 0, 20, W, 'Gap', 1e-12);
%! gradient = 3 * design' * (y - 3 * design * lasso.B(:) - X * lasso.beta) ./ W(:);
%! active = lasso.B(:) ~= 0;
%! assert(nnz(active) >= 6 && nnz(active) < 30);
%! assert(gradient(active), 20 * sign(lasso.B(active)), 1e-3);
%! assert(all(abs(gradient(~active)) <= 20));

%!test # other forms of the same input
%! assert(spinner(y', X, reshape(AA, 6, 360), 8, 3, W), out);
%! assert(spinner(y, sparse(X), sparse(reshape(AA, 6, 360)), int32(8), single(3), 'w', W), out);
%! assert(spinner(y, X, AA + full(eye(6)), 8, 3, struct('W', W)), out);
%! assert(spinner(y, X, AA, 8, 3, []), spinner(y, X, AA, 8, 3, 1 - eye(6)));

%!test # a fit at given penalties is silent, and leaves the random numbers alone
%! before = rand('state');
%! assert(evalc('spinner(y, X, AA, 8, 3);'), '');
%! assert(rand('state'), before);

%!warning <model is empty> spinner(y, X, AA, 1e4, 1e4);
%!error id=spinnerfit:input spinner(y, X);
%!error id=spinnerfit:input spinner(y, [X, X], AA, 1, 1);
%!error <AA has size \[6 6 60\], but for the 59> spinner(y(2:end), [], AA, 1, 1);
%!error <X has size \[2 60\]> spinner(y, X', AA, 1, 1);
%!error <without lambdaL> spinner(y, X, AA, 1);
%!error <lambdaL must be one finite number> spinner(y, X, AA, 1, -1);
%!error <AA must be an array of real numbers> spinner(y, X, {AA}, 1, 1);
%!error <outcome of subject 60 is nan> spinner([y(2:end); NaN], X, AA, 1, 1);
%!error <subject 1 of AA: the matrix is not symmetric> spinner(y, X, AA + triu(ones(6)), 1, 1);
%!error <weights hold -> spinner(y, X, AA, 1, 1, -W);
