classdef SpinnerModel < handle
%SPINNERMODEL A cohort, its penalty weights, and the fits made of it.
%   M = SPINNER(Y, X, AA) or M = SPINNER(Y, X, AA, W) makes one. It is a
%   handle: M.fit() changes M, and M = M.fit() does the same.
%
%   M.fit(NAME, VALUE, ...)   takes SPINNERCV's options, LambdaN and LambdaL.
%                             A penalty that is not given is tuned; several
%                             values are the grid to tune it on.
%   M.updateWeights(W)        sets the weights of later fits; [] is the default.
%   M.plotEstimate(TITLE)     draws M.Estimate.B. TITLE is optional.
%
%   M.Estimate is the last fit: the result of SPINNER or, if anything was
%   tuned, of SPINNERCV, with LambdaN, LambdaL, Family and W. M.History is a
%   cell array of every fit, oldest first.
%
%   See also SPINNER, SPINNERCV.

  properties (SetAccess = private)
    Estimate = [];
    History = {};
  end

  properties (Access = private)
    data
  end

  methods
    function model = SpinnerModel(y, X, AA, varargin)
      settings = readSettings(varargin, {'W'});
      model.data = readData(y, X, AA, settings.W);
    end

    function varargout = fit(model, varargin)
      settings = readSettings(varargin, fieldnames(defaultSettings()));
      if ~settings.familyGiven && ~isempty(model.Estimate) && ...
         strcmp(model.Estimate.Family, 'Binomial')
        warning('spinnerfit:note', ['The last fit was Binomial, but this one is Gaussian: ', ...
                                    'Family is not remembered, so give it to each fit.']);
      end
      cohort = model.data;
      if ~isempty(settings.W)
        cohort.W = readWeights(settings.W, size(cohort.AA, 1));
      end
      estimate = fitModel(cohort, settings);
      estimate.Family = [upper(settings.Family(1)), settings.Family(2:end)];
      estimate.W = cohort.W;
      model.Estimate = estimate;
      model.History = [model.History, {estimate}];
      if nargout > 0
        varargout{1} = model;
      end
    end

    function varargout = updateWeights(model, W)
      if nargin < 2
        refuse('updateWeights needs the new weights, or [] for the default ones');
      end
      cohort = model.data;
      cohort.W = readWeights(W, size(cohort.AA, 1));
      model.data = cohort;
      if nargout > 0
        varargout{1} = model;
      end
    end

    function varargout = plotEstimate(model, heading)
      if isempty(model.Estimate)
        refuse('there is no estimate yet; call fit first');
      end
      if nargin < 2
        heading = sprintf('lambdaN = %.3g, lambdaL = %.3g', ...
                          model.Estimate.LambdaN, model.Estimate.LambdaL);
      end
      axesHandle = spinnerHeatmap(model.Estimate.B, heading);
      if nargout > 0
        varargout{1} = axesHandle;
      end
    end
  end
end
