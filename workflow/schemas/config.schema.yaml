# Written by tools/write_schemas.py. Do not edit.
additionalProperties: false
description: The workflow's configuration.
properties:
  replications: {default: 10000, maximum: 100000000, minimum: 2, title: Replications, type: integer}
  seed: {default: 20022014, minimum: 0, title: Seed, type: integer}
  shard_size: {default: 100000, minimum: 1, title: Shard Size, type: integer}
  studies:
    anyOf:
    - {type: string}
    - items: {type: string}
      type: array
    default: []
    title: Studies
  bank_archive:
    anyOf:
    - {type: string}
    - {type: 'null'}
    default: null
    title: Bank Archive
  figure_style:
    anyOf:
    - {type: string}
    - {type: 'null'}
    default: null
    title: Figure Style
  figure_titles: {default: true, title: Figure Titles, type: boolean}
title: Settings
type: object
