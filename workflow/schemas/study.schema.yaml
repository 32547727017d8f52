# Written by tools/write_schemas.py. Do not edit.
$schema: https://json-schema.org/draft/2020-12/schema
title: A study file, version 1
type: object
required: [cases]
properties:
  version: {default: 1, maximum: 1, minimum: 1, title: Version, type: integer}
  title:
    anyOf:
    - {type: string}
    - {type: 'null'}
    default: null
    title: Title
  folder:
    anyOf:
    - {type: string}
    - {type: 'null'}
    default: null
    title: Folder
  replications: {default: 10000, maximum: 100000000, minimum: 2, title: Replications, type: integer}
  depends:
    default: []
    description: Files that its functions or notebooks read.
    items: {minLength: 1, type: string}
    title: Depends
    type: array
  cases:
    anyOf:
    - type: array
      items: {type: string}
    - additionalProperties:
        anyOf:
        - {$ref: '#/$defs/Model'}
        - type: object
          required: [vary]
          properties:
            vary:
              type: object
              additionalProperties: {type: array, minItems: 1}
      minProperties: 1
      propertyNames: {minLength: 1}
      title: Cases
      type: object
    - enum: [brown_zhao_2002, kim_whitt_2014, kim_whitt_2014_departures, kim_whitt_2014_limits, kim_whitt_2014_queues,
        kim_whitt_2015]
  tables:
    anyOf:
    - additionalProperties: {$ref: '#/$defs/DeclaredTable'}
      type: object
    - {type: 'null'}
    default: null
    title: Tables
  figures:
    anyOf:
    - additionalProperties: {$ref: '#/$defs/DeclaredFigure'}
      type: object
    - {type: 'null'}
    default: null
    title: Figures
anyOf:
- properties:
    experiments:
      type: object
      additionalProperties:
        anyOf:
        - {$ref: '#/$defs/Counts'}
        - {$ref: '#/$defs/Departures'}
        - {$ref: '#/$defs/FixedN'}
        - {$ref: '#/$defs/Interval'}
        - {$ref: '#/$defs/Queue'}
- properties:
    sampling: &id001 {const: counts, default: counts, title: Sampling, type: string}
    tests: &id002
      default: [anscombe, likelihood_ratio, dispersion, neyman_scott]
      items:
        anyOf:
        - {minLength: 1, type: string}
        - {$ref: '#/$defs/OwnTest'}
      minItems: 1
      title: Tests
      type: array
    alpha: &id003 {default: 0.05, exclusiveMaximum: 1, exclusiveMinimum: 0, title: Alpha, type: number}
    other_levels: &id004
      default: []
      items: {exclusiveMaximum: 1, exclusiveMinimum: 0, type: number}
      title: Other Levels
      type: array
    nominal_levels: &id005
      anyOf:
      - additionalProperties: {exclusiveMaximum: 1, exclusiveMinimum: 0, type: number}
        type: object
      - {type: 'null'}
      default: null
      title: Nominal Levels
    record: &id006
      default: []
      items:
        enum: [ecdf, pvalues, scaled_distance, statistic]
        type: string
      title: Record
      type: array
    null_case: &id007
      anyOf:
      - {minLength: 1, type: string}
      - {type: 'null'}
      default: null
      description: Adds the size-adjusted power.
      title: Null Case
    compare_with: &id008
      anyOf:
      - {minLength: 1, type: string}
      - {type: 'null'}
      default: null
      description: Adds each test's difference in power from this one.
      title: Compare With
    target_power: &id009
      anyOf:
      - {exclusiveMaximum: 1, exclusiveMinimum: 0, type: number}
      - {type: 'null'}
      default: null
      description: Adds the size at which each test reaches this power.
      title: Target Power
- properties:
    sampling: &id010 {const: departures, default: departures, title: Sampling, type: string}
    tests: &id011
      default: [cu, lewis]
      items:
        anyOf:
        - {minLength: 1, type: string}
        - {$ref: '#/$defs/OwnTest'}
      minItems: 1
      title: Tests
      type: array
    alpha: &id012 {default: 0.05, exclusiveMaximum: 1, exclusiveMinimum: 0, title: Alpha, type: number}
    other_levels: &id013
      default: []
      items: {exclusiveMaximum: 1, exclusiveMinimum: 0, type: number}
      title: Other Levels
      type: array
    nominal_levels: &id014
      anyOf:
      - additionalProperties: {exclusiveMaximum: 1, exclusiveMinimum: 0, type: number}
        type: object
      - {type: 'null'}
      default: null
      title: Nominal Levels
    record: &id015
      default: []
      items:
        enum: [ecdf, pvalues, scaled_distance, statistic]
        type: string
      title: Record
      type: array
    null_case: &id016
      anyOf:
      - {minLength: 1, type: string}
      - {type: 'null'}
      default: null
      description: Adds the size-adjusted power.
      title: Null Case
    compare_with: &id017
      anyOf:
      - {minLength: 1, type: string}
      - {type: 'null'}
      default: null
      description: Adds each test's difference in power from this one.
      title: Compare With
    target_power: &id018
      anyOf:
      - {exclusiveMaximum: 1, exclusiveMinimum: 0, type: number}
      - {type: 'null'}
      default: null
      description: Adds the size at which each test reaches this power.
      title: Target Power
    sizes: &id019
      default: [1]
      items: {exclusiveMinimum: 0, maximum: 1000000, type: number}
      minLength: 1
      title: Sizes
      type: array
    superpose: &id020 {default: false, title: Superpose, type: boolean}
- properties:
    sampling: &id021 {const: fixed_n, default: fixed_n, title: Sampling, type: string}
    tests: &id022
      default: [standard, durbin, cu, lewis]
      items:
        anyOf:
        - {minLength: 1, type: string}
        - {$ref: '#/$defs/OwnTest'}
      minItems: 1
      title: Tests
      type: array
    alpha: &id023 {default: 0.05, exclusiveMaximum: 1, exclusiveMinimum: 0, title: Alpha, type: number}
    other_levels: &id024
      default: []
      items: {exclusiveMaximum: 1, exclusiveMinimum: 0, type: number}
      title: Other Levels
      type: array
    nominal_levels: &id025
      anyOf:
      - additionalProperties: {exclusiveMaximum: 1, exclusiveMinimum: 0, type: number}
        type: object
      - {type: 'null'}
      default: null
      title: Nominal Levels
    record: &id026
      default: []
      items:
        enum: [ecdf, pvalues, scaled_distance, statistic]
        type: string
      title: Record
      type: array
    null_case: &id027
      anyOf:
      - {minLength: 1, type: string}
      - {type: 'null'}
      default: null
      description: Adds the size-adjusted power.
      title: Null Case
    compare_with: &id028
      anyOf:
      - {minLength: 1, type: string}
      - {type: 'null'}
      default: null
      description: Adds each test's difference in power from this one.
      title: Compare With
    target_power: &id029
      anyOf:
      - {exclusiveMaximum: 1, exclusiveMinimum: 0, type: number}
      - {type: 'null'}
      default: null
      description: Adds the size at which each test reaches this power.
      title: Target Power
    sizes: &id030
      default: [200]
      items: {maximum: 1000000, minimum: 4, type: integer}
      minLength: 1
      title: Sizes
      type: array
    subintervals: &id031
      anyOf:
      - {maximum: 100000, minimum: 1, type: integer}
      - {type: 'null'}
      default: null
      title: Subintervals
    lilliefors_clamp: &id032
      anyOf:
      - maxItems: 2
        minItems: 2
        prefixItems:
        - {exclusiveMaximum: 1, exclusiveMinimum: 0, type: number}
        - {exclusiveMaximum: 1, exclusiveMinimum: 0, type: number}
        type: array
      - {type: 'null'}
      default: null
      title: Lilliefors Clamp
    deviation_at: &id033
      anyOf:
      - {exclusiveMaximum: 1, exclusiveMinimum: 0, type: number}
      - {type: 'null'}
      default: null
      title: Deviation At
    hypothesis: &id034
      anyOf:
      - {$ref: '#/$defs/ArrivalModel'}
      - {$ref: '#/$defs/Fitted'}
      title: Hypothesis
    centre: &id035 {default: false, title: Centre, type: boolean}
    literal_cdf: &id036 {default: false, title: Literal Cdf, type: boolean}
    subsamples: &id037
      anyOf:
      - {maximum: 100000, minimum: 1, type: integer}
      - {type: 'null'}
      default: null
      description: Cut the gaps into this many runs of equal number.
      title: Subsamples
    moments: &id038 {default: false, description: 'Estimate the mean and scv, before and after each transformation.',
      title: Moments, type: boolean}
- properties:
    sampling: &id039 {const: interval, default: interval, title: Sampling, type: string}
    tests: &id040
      default: [cu, log, lewis, omnibus]
      items:
        anyOf:
        - {minLength: 1, type: string}
        - {$ref: '#/$defs/OwnTest'}
      minItems: 1
      title: Tests
      type: array
    alpha: &id041 {default: 0.05, exclusiveMaximum: 1, exclusiveMinimum: 0, title: Alpha, type: number}
    other_levels: &id042
      default: []
      items: {exclusiveMaximum: 1, exclusiveMinimum: 0, type: number}
      title: Other Levels
      type: array
    nominal_levels: &id043
      anyOf:
      - additionalProperties: {exclusiveMaximum: 1, exclusiveMinimum: 0, type: number}
        type: object
      - {type: 'null'}
      default: null
      title: Nominal Levels
    record: &id044
      default: []
      items:
        enum: [ecdf, pvalues, scaled_distance, statistic]
        type: string
      title: Record
      type: array
    null_case: &id045
      anyOf:
      - {minLength: 1, type: string}
      - {type: 'null'}
      default: null
      description: Adds the size-adjusted power.
      title: Null Case
    compare_with: &id046
      anyOf:
      - {minLength: 1, type: string}
      - {type: 'null'}
      default: null
      description: Adds each test's difference in power from this one.
      title: Compare With
    target_power: &id047
      anyOf:
      - {exclusiveMaximum: 1, exclusiveMinimum: 0, type: number}
      - {type: 'null'}
      default: null
      description: Adds the size at which each test reaches this power.
      title: Target Power
    sizes: &id048
      default: [200]
      items: {exclusiveMinimum: 0, maximum: 1000000, type: number}
      minLength: 1
      title: Sizes
      type: array
    subintervals: &id049
      anyOf:
      - {maximum: 100000, minimum: 1, type: integer}
      - {type: 'null'}
      default: null
      title: Subintervals
    lilliefors_clamp: &id050
      anyOf:
      - maxItems: 2
        minItems: 2
        prefixItems:
        - {exclusiveMaximum: 1, exclusiveMinimum: 0, type: number}
        - {exclusiveMaximum: 1, exclusiveMinimum: 0, type: number}
        type: array
      - {type: 'null'}
      default: null
      title: Lilliefors Clamp
    deviation_at: &id051
      anyOf:
      - {exclusiveMaximum: 1, exclusiveMinimum: 0, type: number}
      - {type: 'null'}
      default: null
      title: Deviation At
    rate: &id052
      anyOf:
      - {$ref: '#/$defs/Rate'}
      - {type: 'null'}
      default: null
    rounding: &id053
      anyOf:
      - {exclusiveMinimum: 0, type: number}
      - {type: 'null'}
      default: null
      title: Rounding
    unround: &id054 {default: false, title: Unround, type: boolean}
- properties:
    sampling: &id055 {const: queue, default: queue, title: Sampling, type: string}
    servers: &id056
      items: {maximum: 100000, minimum: 1, type: integer}
      minLength: 1
      title: Servers
      type: array
    arrival_rate: &id057 {exclusiveMinimum: 0, title: Arrival Rate, type: number}
    customers: &id058 {default: 100000, maximum: 1000000, minimum: 1, title: Customers, type: integer}
    warm_up: &id059 {default: 1000, minimum: 0, title: Warm Up, type: integer}
    mean_patience: &id060
      anyOf:
      - {exclusiveMinimum: 0, type: number}
      - {type: 'null'}
      default: 1
      title: Mean Patience
unevaluatedProperties: false
$defs:
  ArrivalModel: &id061
    anyOf:
    - {type: string}
    - {$ref: '#/$defs/Earma'}
    - {$ref: '#/$defs/Erlang'}
    - {$ref: '#/$defs/Exponential'}
    - {$ref: '#/$defs/Hyperexponential'}
    - {$ref: '#/$defs/Lognormal'}
    - {$ref: '#/$defs/Mixture'}
    - {$ref: '#/$defs/Normal'}
    - {$ref: '#/$defs/ErlangNormal'}
    - {$ref: '#/$defs/Repeated'}
    - {$ref: '#/$defs/RepeatedHyperexponential'}
    - {$ref: '#/$defs/Superposition'}
    - {$ref: '#/$defs/PoissonCounts'}
    - {$ref: '#/$defs/CentreDepartures'}
    - {$ref: '#/$defs/ScipyGaps'}
    - {$ref: '#/$defs/GeneratedGaps'}
  CentreDepartures:
    additionalProperties: false
    description: 'The departures in `window` from several runs of the Mt/H2/st+M queue, laid end to end.


      Arrivals have the rate `rate` (1 + r sin t), and the staffing aims at an abandonment of `alpha`.'
    properties:
      model: {const: departures, default: departures, title: Model, type: string}
      r: {maximum: 1, minimum: 0, title: R, type: number}
      alpha: {exclusiveMaximum: 1, exclusiveMinimum: 0, title: Alpha, type: number}
      rate: {default: 100, exclusiveMinimum: 0, maximum: 5000, title: Rate, type: number}
      service_scv: {default: 4, maximum: 1000, minimum: 1, title: Service Scv, type: number}
      mean_patience: {default: 2, exclusiveMinimum: 0, maximum: 100, title: Mean Patience, type: number}
      window:
        default: [6, 20]
        maxItems: 2
        minItems: 2
        prefixItems:
        - {minimum: 0, type: number}
        - {minimum: 0, type: number}
        title: Window
        type: array
      runs: {default: 10, maximum: 100, minimum: 1, title: Runs, type: integer}
      staffing:
        default: nearest
        enum: [nearest, least, below, dis]
        title: Staffing
        type: string
      leaving:
        default: next_free
        enum: [next_free, own_call, preempt]
        title: Leaving
        type: string
    required: [r, alpha]
    title: CentreDepartures
    type: object
  Counts:
    additionalProperties: false
    description: Tests of whether counts are Poisson with one mean, by their nominal p-values.
    properties:
      sampling: *id001
      cases:
        anyOf:
        - items: {minLength: 1, type: string}
          minLength: 1
          type: array
        - {type: 'null'}
        default: null
        title: Cases
      tests: *id002
      alpha: *id003
      other_levels: *id004
      nominal_levels: *id005
      record: *id006
      null_case: *id007
      compare_with: *id008
      target_power: *id009
    title: Counts
    type: object
  DeclaredFigure:
    additionalProperties: false
    description: '`notebook` is one of the project''s, or a path that ends in .ipynb, from the study''s
      folder.


      `numbers` says what the figure''s CSV holds. It takes the `options` that it knows, and the

      notebook gets the others as parameters.'
    properties:
      title: {title: Title, type: string}
      notebook: {title: Notebook, type: string}
      numbers:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
        title: Numbers
      reading: {default: '', title: Reading, type: string}
      options:
        additionalProperties: {$ref: '#/$defs/JsonValue'}
        title: Options
        type: object
    required: [title, notebook]
    title: DeclaredFigure
    type: object
  DeclaredTable:
    additionalProperties: false
    description: '`from` is an experiment, or a mapping from experiments to some of their tests.'
    properties:
      title: {title: Title, type: string}
      from:
        anyOf:
        - {type: string}
        - additionalProperties:
            items: {minLength: 1, type: string}
            minLength: 1
            type: array
          type: object
        title: From
      folder:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
        title: Folder
      cases:
        anyOf:
        - items: {minLength: 1, type: string}
          minLength: 1
          type: array
        - {type: 'null'}
        default: null
        title: Cases
      quantities:
        anyOf:
        - items: {minLength: 1, type: string}
          minLength: 1
          type: array
        - {type: 'null'}
        default: null
        title: Quantities
      rows:
        default: [case, setting]
        items:
          enum: [case, setting, test, quantity]
          type: string
        maxLength: 3
        minLength: 1
        title: Rows
        type: array
      out_of: {default: 10000, minimum: 1, title: Out Of, type: integer}
    required: [title, from]
    title: DeclaredTable
    type: object
  Departures:
    additionalProperties: false
    description: Each run's window is cut into subintervals of length L, and all of them are pooled.
    properties:
      sampling: *id010
      cases:
        anyOf:
        - items: {minLength: 1, type: string}
          minLength: 1
          type: array
        - {type: 'null'}
        default: null
        title: Cases
      tests: *id011
      alpha: *id012
      other_levels: *id013
      nominal_levels: *id014
      record: *id015
      null_case: *id016
      compare_with: *id017
      target_power: *id018
      sizes: *id019
      superpose: *id020
    title: Departures
    type: object
  Earma:
    additionalProperties: false
    description: 'Jacobs and Lewis''s (1977) EARMA(1,1).


      S_n = beta X_n + U_n Y_(n-1) and Y_n = rho Y_(n-1) + V_n X_n, where X is exponential and the

      switches are off with P(U = 0) = beta and P(V = 0) = rho.'
    properties:
      model: {const: earma, default: earma, title: Model, type: string}
      beta: {maximum: 1, minimum: 0, title: Beta, type: number}
      rho: {exclusiveMaximum: 1, minimum: 0, title: Rho, type: number}
    required: [beta, rho]
    title: Earma
    type: object
  Erlang:
    additionalProperties: false
    description: The mean of k exponentials, with scv 1 / k.
    properties:
      model: {const: erlang, default: erlang, title: Model, type: string}
      k: {maximum: 200, minimum: 1, title: K, type: integer}
    required: [k]
    title: Erlang
    type: object
  ErlangNormal:
    additionalProperties: false
    description: A centred Erlang, plus the normal noise that makes the variance 1.
    properties:
      model: {const: erlang_normal, default: erlang_normal, title: Model, type: string}
      k: {maximum: 200, minimum: 1, title: K, type: integer}
    required: [k]
    title: ErlangNormal
    type: object
  Exponential:
    additionalProperties: false
    description: Poisson arrivals.
    properties:
      model: {const: exponential, default: exponential, title: Model, type: string}
    title: Exponential
    type: object
  Fitted:
    additionalProperties: false
    description: A null hypothesis whose parameters are estimated from each sample.
    properties:
      fit:
        enum: [exponential, normal, lognormal, expon, norm, lognorm]
        title: Fit
        type: string
    required: [fit]
    title: Fitted
    type: object
  FixedN:
    additionalProperties: false
    description: n successive gaps.
    properties:
      sampling: *id021
      cases:
        anyOf:
        - items: {minLength: 1, type: string}
          minLength: 1
          type: array
        - {type: 'null'}
        default: null
        title: Cases
      tests: *id022
      alpha: *id023
      other_levels: *id024
      nominal_levels: *id025
      record: *id026
      null_case: *id027
      compare_with: *id028
      target_power: *id029
      sizes: *id030
      subintervals: *id031
      lilliefors_clamp: *id032
      deviation_at: *id033
      hypothesis: *id034
      centre: *id035
      literal_cdf: *id036
      subsamples: *id037
      moments: *id038
    title: FixedN
    type: object
  GeneratedGaps:
    additionalProperties: {$ref: '#/$defs/JsonValue'}
    description: Gaps from `function(rng, size, ...)` in a Python file. The other keys are its arguments.
    properties:
      generator: {description: 'file.py:function', pattern: '^.+:\w+$', title: Generator, type: string}
    required: [generator]
    title: GeneratedGaps
    type: object
  Hyperexponential:
    additionalProperties: false
    description: 'H2: a fast or a slow exponential, each of which gives half of the mean.'
    properties:
      model: {const: hyperexponential, default: hyperexponential, title: Model, type: string}
      scv: {maximum: 1000, minimum: 1, title: Scv, type: number}
    required: [scv]
    title: Hyperexponential
    type: object
  Interval:
    additionalProperties: false
    description: The arrivals in [0, t), perhaps at a varying rate, or as a coarse clock would log them.
    properties:
      sampling: *id039
      cases:
        anyOf:
        - items: {minLength: 1, type: string}
          minLength: 1
          type: array
        - {type: 'null'}
        default: null
        title: Cases
      tests: *id040
      alpha: *id041
      other_levels: *id042
      nominal_levels: *id043
      record: *id044
      null_case: *id045
      compare_with: *id046
      target_power: *id047
      sizes: *id048
      subintervals: *id049
      lilliefors_clamp: *id050
      deviation_at: *id051
      rate: *id052
      rounding: *id053
      unround: *id054
    title: Interval
    type: object
  JsonValue: {}
  Lognormal:
    additionalProperties: false
    description: LN(1, variance).
    properties:
      model: {const: lognormal, default: lognormal, title: Model, type: string}
      variance: {exclusiveMinimum: 0, title: Variance, type: number}
    required: [variance]
    title: Lognormal
    type: object
  Mixture:
    additionalProperties: false
    description: H2 with scv 4 with probability 1/7, and else E2, which makes the scv 1.
    properties:
      model: {const: mixture, default: mixture, title: Model, type: string}
    title: Mixture
    type: object
  Normal:
    additionalProperties: false
    description: Standard normal values.
    properties:
      model: {const: normal, default: normal, title: Model, type: string}
    title: Normal
    type: object
  OwnTest:
    additionalProperties: {$ref: '#/$defs/JsonValue'}
    description: A function in a Python file. The other keys are its arguments.
    properties:
      name: {minLength: 1, title: Name, type: string}
      statistic:
        anyOf:
        - {description: 'file.py:function', pattern: '^.+:\w+$', type: string}
        - {type: 'null'}
        default: null
        title: Statistic
      pvalue:
        anyOf:
        - {description: 'file.py:function', pattern: '^.+:\w+$', type: string}
        - {type: 'null'}
        default: null
        title: Pvalue
      rejects:
        anyOf:
        - enum: [large, small, both]
          type: string
        - {type: 'null'}
        default: null
        title: Rejects
    required: [name]
    title: OwnTest
    type: object
  PoissonCounts:
    additionalProperties: false
    description: 'n independent Poisson counts. With `scv`, each has its own gamma-distributed mean.


      With `spread`, their means are in turn that share below and above `mean`.'
    properties:
      model: {const: counts, default: counts, title: Model, type: string}
      n: {maximum: 100000, minimum: 2, title: N, type: integer}
      mean: {exclusiveMinimum: 0, maximum: 1000000000.0, title: Mean, type: number}
      scv:
        anyOf:
        - {exclusiveMinimum: 0, type: number}
        - {type: 'null'}
        default: null
        title: Scv
      spread: {default: 0, exclusiveMaximum: 1, minimum: 0, title: Spread, type: number}
    required: [n, mean]
    title: PoissonCounts
    type: object
  Queue:
    additionalProperties: false
    description: The G/M/s+M queue with mean service time 1. With no mean patience, nobody abandons.
    properties:
      sampling: *id055
      cases:
        anyOf:
        - items: {minLength: 1, type: string}
          minLength: 1
          type: array
        - {type: 'null'}
        default: null
        title: Cases
      servers: *id056
      arrival_rate: *id057
      customers: *id058
      warm_up: *id059
      mean_patience: *id060
    required: [servers, arrival_rate]
    title: Queue
    type: object
  Rate:
    additionalProperties: false
    description: 'A product of parts, over a window taken as [0, 1], scaled to an expected mean of 1.


      `steps` are the levels of equal parts. `slope` gives 1 + slope x, and `amplitude` gives

      1 + amplitude sin(2 pi cycles x). `random_scv` gives an independent gamma factor in each of

      `periods` equal parts.'
    properties:
      steps:
        default: [1]
        items: {minimum: 0, type: number}
        maxItems: 1000
        title: Steps
        type: array
      slope: {default: 0, minimum: -1, title: Slope, type: number}
      amplitude:
        anyOf:
        - {maximum: 1, minimum: -1, type: number}
        - {type: 'null'}
        default: null
        title: Amplitude
      cycles: {default: 1, exclusiveMinimum: 0, maximum: 1000, title: Cycles, type: number}
      random_scv:
        anyOf:
        - {exclusiveMinimum: 0, maximum: 2, type: number}
        - {type: 'null'}
        default: null
        title: Random Scv
      periods: {default: 1, maximum: 1000, minimum: 1, title: Periods, type: integer}
    title: Rate
    type: object
  Repeated:
    additionalProperties: false
    description: Exponential gaps, each repeated a geometric number of times.
    properties:
      model: {const: rri, default: rri, title: Model, type: string}
      p: {exclusiveMaximum: 1, minimum: 0, title: P, type: number}
    required: [p]
    title: Repeated
    type: object
  RepeatedHyperexponential:
    additionalProperties: false
    description: H2 gaps, each repeated a geometric number of times.
    properties:
      model: {const: rrih2, default: rrih2, title: Model, type: string}
      p: {exclusiveMaximum: 1, minimum: 0, title: P, type: number}
      scv: {default: 4, maximum: 1000, minimum: 1, title: Scv, type: number}
    required: [p]
    title: RepeatedHyperexponential
    type: object
  ScipyGaps:
    additionalProperties: {type: number}
    description: Independent gaps from scipy.stats. The other keys are the distribution's parameters.
    properties:
      scipy: {title: Scipy, type: string}
    required: [scipy]
    title: ScipyGaps
    type: object
  Superposition:
    additionalProperties: false
    description: 'mH2: m independent H2 renewal processes of rate 1/m, each in equilibrium.'
    properties:
      model: {const: mh2, default: mh2, title: Model, type: string}
      m: {maximum: 100000, minimum: 1, title: M, type: integer}
      scv: {default: 4, maximum: 1000, minimum: 1, title: Scv, type: number}
    required: [m]
    title: Superposition
    type: object
  Model: *id061
