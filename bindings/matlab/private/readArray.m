function array = readArray(array, name)
%READARRAY A real array of any numeric class, as full doubles.
  if ~(isnumeric(array) || islogical(array)) || ~isreal(array)
    refuse('%s must be an array of real numbers', name);
  end
  array = full(double(array));
end
