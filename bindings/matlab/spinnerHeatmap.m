function varargout = spinnerHeatmap(B, heading)
%SPINNERHEATMAP Draw a matrix of coefficients in the current axes.
%   SPINNERHEATMAP(B, TITLE) shows negative entries in blue, zeros in white
%   and positive entries in red. TITLE is optional.
%
%   AX = SPINNERHEATMAP(...) returns the axes.
%
%   See also SPINNER, SPINNERCV.

  if nargin < 1 || ~(isnumeric(B) || islogical(B)) || ~isreal(B) || ~ismatrix(B) || isempty(B)
    refuse('B must be a real matrix, such as the field B of a fit');
  end
  B = full(double(B));
  limit = max([0; abs(reshape(B(isfinite(B)), [], 1))]);
  if limit == 0
    limit = 1;
  end

  axesHandle = get(imagesc(B, [-limit, limit]), 'Parent');
  % An odd number of colours puts white exactly at zero.
  anchors = [0.13, 0.40, 0.67; 1, 1, 1; 0.70, 0.09, 0.17];
  colormap(axesHandle, interp1([-127, 0, 127], anchors, -127:127));
  axis(axesHandle, 'image');
  xlabel(axesHandle, 'Region');
  ylabel(axesHandle, 'Region');
  if nargin > 1
    title(axesHandle, heading);
  end
  colorbar();
  if nargout > 0
    varargout{1} = axesHandle;
  end
end
