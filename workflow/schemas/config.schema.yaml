type: object
additionalProperties: false
required: [replications, seed, shard_size, studies, bank_archive]
properties:
  replications: {type: integer, minimum: 2, maximum: 100000000}
  seed: {type: integer, minimum: 0}
  shard_size: {type: integer, minimum: 1}
  studies: {type: [array, string], items: {type: string}}
  bank_archive: {type: [string, "null"]}
$defs: {}
