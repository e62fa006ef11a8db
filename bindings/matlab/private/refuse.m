function refuse(varargin)
%REFUSE Raise the error for bad input, from a format and its values.
  error('spinnerfit:input', varargin{:});
end
