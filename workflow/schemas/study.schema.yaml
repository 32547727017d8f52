# Study files, version 1. docs/studies.md explains the keys.
anyOf: [{$ref: "#/$defs/short"}, {$ref: "#/$defs/long"}]
$defs:
  positive: &positive {type: number, exclusiveMinimum: 0}
  level: &level {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
  below_one: &below_one {type: number, minimum: 0, exclusiveMaximum: 1}
  count: &count {type: integer, minimum: 1, maximum: 100000}
  file_name: &file_name {type: string, pattern: '^\w[\w.-]*$', not: {enum: [bank, logs, paths]}}
  names: &names {type: array, minItems: 1, uniqueItems: true, items: {type: string, minLength: 1}}

  experiment:
    type: object
    additionalProperties: false
    properties: &experiment_keys
      sampling: {enum: [interval, fixed_n, queue, departures, counts]}
      cases: *names
      sizes: {type: array, minItems: 1, uniqueItems: true, items: {<<: *positive, maximum: 1000000}}
      tests: *names
      alpha: *level
      other_levels: {type: array, items: *level}
      nominal_levels: {type: object, additionalProperties: *level}
      subintervals: *count
      hypothesis: {type: [string, object]}
      centre: {type: boolean}
      rate:
        type: object
        additionalProperties: false
        minProperties: 1
        dependentRequired: {cycles: [amplitude], periods: [random_scv]}
        properties:
          steps: {type: array, maxItems: 1000, items: {type: number, minimum: 0}, contains: *positive}
          slope: {type: number, minimum: -1}
          amplitude: {type: number, minimum: -1, maximum: 1}
          cycles: {<<: *positive, maximum: 1000}
          random_scv: {<<: *positive, maximum: 2}
          periods: {<<: *count, maximum: 1000}
      rounding: *positive
      unround: {type: boolean}
      lilliefors_clamp: {type: array, items: *level, minItems: 2, maxItems: 2}
      literal_cdf: {type: boolean}
      deviation_at: *level
      record: {type: array, items: {enum: [ecdf, pvalues, scaled_distance, statistic]}}
      superpose: {type: boolean}
      servers: {type: array, minItems: 1, uniqueItems: true, items: *count}
      arrival_rate: *positive
      customers: {type: integer, minimum: 1, maximum: 1000000}
      warm_up: {type: integer, minimum: 0}
      mean_patience: {type: [number, "null"], exclusiveMinimum: 0}
  queue: {required: [servers, arrival_rate]}
  fixed_n: {properties: {sizes: {items: {type: integer, minimum: 4}}}}

  study_keys:
    properties: &study_keys
      version: {const: 1}
      title: {type: string}
      folder: *file_name
      replications: {type: integer, minimum: 2, maximum: 100000000}
      cases:
        <<: *names
        type: [array, object]
        minProperties: 1
        propertyNames: {minLength: 1}
        additionalProperties: {type: [string, object]}
      tables:
        type: object
        propertyNames: *file_name
        additionalProperties:
          type: object
          additionalProperties: false
          required: [title, from]
          properties:
            title: {type: string}
            folder: *file_name
            from: {type: [string, object], minProperties: 1, additionalProperties: *names}
            cases: *names
            quantities: *names
            rows: {<<: *names, maxItems: 3, items: {enum: [case, setting, test, quantity]}}
            out_of: {type: integer, minimum: 1}
      figures:
        type: object
        propertyNames: *file_name
        additionalProperties:
          type: object
          additionalProperties: false
          required: [title, notebook]
          properties:
            title: {type: string}
            notebook: *file_name
            reading: {type: string}
            options: {type: object}
  short:
    required: [cases]
    additionalProperties: false
    properties: {<<: [*study_keys, *experiment_keys]}
  long:
    required: [cases, experiments]
    additionalProperties: false
    properties:
      <<: *study_keys
      experiments:
        type: object
        minProperties: 1
        propertyNames: *file_name
        additionalProperties: {$ref: "#/$defs/experiment"}

  fitted:
    additionalProperties: false
    properties: {fit: {enum: [exponential, normal, lognormal, expon, norm, lognorm]}}
  from_scipy: {properties: {scipy: {type: string}}, additionalProperties: {type: number}}
  from_generator: {properties: {generator: {type: string, pattern: '^.+:\w+$'}}}
  from_model:
    properties:
      model:
        enum: [exponential, erlang, hyperexponential, mixture, lognormal, rri, rrih2, earma, mh2,
               normal, erlang_normal, counts, departures]
  exponential: &plain {additionalProperties: false, properties: {model: {}}}
  mixture: *plain
  normal: *plain
  erlang: &erlang {<<: *plain, required: [k], properties: {model: {}, k: {<<: *count, maximum: 200}}}
  erlang_normal: *erlang
  hyperexponential:
    <<: *plain
    required: [scv]
    properties: {model: {}, scv: &scv {type: number, minimum: 1, maximum: 1000}}
  lognormal: {<<: *plain, required: [variance], properties: {model: {}, variance: *positive}}
  rri: {<<: *plain, required: [p], properties: {model: {}, p: *below_one}}
  rrih2: {<<: *plain, required: [p], properties: {model: {}, p: *below_one, scv: *scv}}
  mh2: {<<: *plain, required: [m], properties: {model: {}, m: *count, scv: *scv}}
  earma:
    <<: *plain
    required: [beta, rho]
    properties: {model: {}, beta: {type: number, minimum: 0, maximum: 1}, rho: *below_one}
  counts:
    <<: *plain
    required: [n, mean]
    properties: {model: {}, n: {<<: *count, minimum: 2}, mean: {<<: *positive, maximum: 1.0e+9}, scv: *positive}
  departures:
    <<: *plain
    required: [r, alpha]
    properties:
      model: {}
      r: {type: number, minimum: 0, maximum: 1}
      alpha: *level
      rate: {<<: *positive, maximum: 5000, default: 100}
      service_scv: {<<: *scv, default: 4}
      mean_patience: {<<: *positive, maximum: 100, default: 2}
      window: {type: array, items: {type: number, minimum: 0}, minItems: 2, maxItems: 2, default: [6, 20]}
      runs: {<<: *count, maximum: 100, default: 10}
      staffing: {enum: [nearest, least, below, dis], default: nearest}
      leaving: {enum: [next_free, own_call, preempt], default: next_free}
