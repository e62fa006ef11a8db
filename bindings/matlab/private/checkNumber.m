function value = checkNumber(value, name, kind)
%CHECKNUMBER The value as a row of doubles, if it is of this kind.

  usable = (isnumeric(value) || islogical(value)) && isreal(value) && ~isempty(value);
  if usable
    value = reshape(full(double(value)), 1, []);
    usable = all(isfinite(value) & value >= 0) && (isscalar(value) || strcmp(kind, 'penalties'));
  end
  switch kind
    case 'penalty'
      rule = 'one finite number that is not negative';
    case 'penalties'
      rule = 'finite numbers that are not negative';
    case 'positive'
      rule = 'a positive number';
      usable = usable && value > 0;
    case 'count'
      rule = 'a whole number, at least 2';
      usable = usable && value == fix(value) && value >= 2 && value < 2^31;
    case 'seed'
      rule = 'a whole number from 0 to 2^53';
      usable = usable && value == fix(value) && value <= 2^53;
    case 'flag'
      rule = 'true or false';
      usable = usable && (value == 0 || value == 1);
  end
  if ~usable
    refuse('%s must be %s', name, rule);
  end
end
