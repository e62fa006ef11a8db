function settings = readSettings(given, allowed)
%READSETTINGS Options from a cell array: perhaps weights, then names with values, or structs.
%   Names match the cell array ALLOWED whatever their case. An empty value is the default.

  if ~isempty(given) && (isnumeric(given{1}) || islogical(given{1}))
    given = [{'W'}, given];
  end
  settings = defaultSettings();
  settings.familyGiven = false;
  unneeded = {};
  while ~isempty(given)
    if isstruct(given{1}) && isscalar(given{1})
      pairs = [fieldnames(given{1}), struct2cell(given{1})]';
      given = [reshape(pairs, 1, []), given(2:end)];
      continue
    end
    name = readText(given{1}, 'an option''s name');
    if numel(given) < 2
      refuse('the option %s has no value', name);
    end
    known = strcmpi(name, allowed);
    if any(known)
      if ~isempty(given{2})
        settings.(allowed{known}) = readValue(allowed{known}, given{2});
        settings.familyGiven = settings.familyGiven || strcmpi(name, 'Family');
      end
    elseif isAdmmSetting(name)
      unneeded = [unneeded, {name}]; %#ok<AGROW>
    else
      refuse('unknown option ''%s''; the options are %s', name, ...
             strjoin(reshape(allowed, 1, []), ', '));
    end
    given = given(3:end);
  end
  if ~isempty(unneeded)
    warning('spinnerfit:unneededSetting', ...
            ['ADMM settings are not needed, and these are ignored: %s. The solver chooses its ', ...
             'own steps, and stops at the duality gap Gap.'], strjoin(unneeded, ', '));
  end
end

function found = isAdmmSetting(name)
% Step sizes and their updates, residual tolerances, and limits on iterations.
  found = ~isempty(regexpi(name, '^(delta|rho|eps|ratio|(mu|tau)\d*$)|step|iter|admm', 'once'));
end

function text = readText(text, what)
  if isa(text, 'string') && isscalar(text)
    text = char(text);
  end
  if ~ischar(text) || size(text, 1) ~= 1
    refuse('%s must be text, not a %s', what, class(text));
  end
end

function value = readValue(name, value)
  switch name
    case {'LambdaN', 'LambdaL'}
      value = checkNumber(value, name, 'penalties');
    case {'kfolds', 'gridLengthN', 'gridLengthL'}
      value = checkNumber(value, name, 'count');
    case {'gridParameter', 'Gap', 'CVGap'}
      value = checkNumber(value, name, 'positive');
    case 'Seed'
      value = checkNumber(value, name, 'seed');
    case {'UseParallel', 'displayStatus'}
      value = checkNumber(value, name, 'flag') == 1;
    case 'Family'
      value = lower(readText(value, name));
      if ~any(strcmp(value, {'gaussian', 'binomial'}))
        refuse('Family is ''%s'', but it must be ''Gaussian'' or ''Binomial''', value);
      end
  end
end
