openapi: 3.1.0
info:
  title: steadypack
  description: Keeps a near-optimal 0/1 knapsack selection as items come and go, and keeps it steady. The short routes act on the knapsack `default`, and the same routes under `/knapsacks/{name}` on any other.
  license:
    name: MIT OR Apache-2.0
    identifier: MIT OR Apache-2.0
  version: 0.4.0
paths:
  /amount:
    get:
      tags:
      - files
      summary: Read an amount as people write it
      description: It reads no knapsack.
      operationId: read_amount
      parameters:
      - name: text
        in: query
        description: Such as `16,000`, `130k` or `€ 1.250,50`.
        required: true
        schema:
          type: string
      responses:
        '200':
          description: The amount
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/json:
              schema:
                type: object
                required:
                - amount
                properties:
                  amount:
                    type: number
                  note:
                    type: string
                    description: Says so if the text could have meant another amount.
        '422':
          description: The text is no amount
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /batch:
    post:
      tags:
      - items
      summary: Apply operations, all or none
      description: They make one revision, with their net diff.
      operationId: apply_batch
      parameters:
      - name: dry_run
        in: query
        description: Answer as the write would, and keep nothing.
        required: false
        schema:
          type: boolean
      - name: If-Match
        in: header
        description: Write only if the knapsack is at this revision or cursor, such as `"7"`. With `*`, only if the item or knapsack exists.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: If-None-Match
        in: header
        description: With `*`, write only if the item or knapsack does not exist.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: Idempotency-Key
        in: header
        description: 'Make the write once. For 15 minutes a repeat gets the first answer, with `Idempotent-Replayed: true`.'
        required: false
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Batch'
            example:
              ops:
              - id: stove
                op: put
                value: 20
                weight: 6
              - id: map
                op: put
                pinned: true
                value: 5
                weight: 0.1
              - add_value: 1
                id: map
                op: patch
              - id: stove
                if_present: true
                op: delete
        required: true
      responses:
        '200':
          description: Applied
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Change'
        '404':
          description: A delete or patch names an item that is not live by then
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The pins would not fit, or the knapsack is full
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '412':
          description: A condition, such as `If-Match`, does not hold
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: There are too many operations or bytes
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: A field is missing, unknown or out of range, no limit covers a name in `uses`, or a measure cannot read a cell
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /changes:
    get:
      tags:
      - selection
      summary: Follow the changes
      description: |-
        With `Accept: text/event-stream` the answer is a live feed. Each event has a revision as its
        `id` and a change as its `data`. If the feed cannot go on, a last event named `problem` says why.
      operationId: get_changes
      parameters:
      - name: cursor
        in: query
        description: The cursor of the last change or solution that the client has. Not with `after`.
        required: false
        schema:
          type: string
      - name: after
        in: query
        description: |-
          The last revision that the client has, in whichever history. With neither, a poll starts at
          the oldest change held, and a live feed starts now.
        required: false
        schema:
          type: integer
          format: uint64
          minimum: 0
        example: 0
      - name: limit
        in: query
        description: The most changes in the answer to a poll.
        required: false
        schema:
          type: integer
          format: int64
          default: 10000
          maximum: 10000
          minimum: 1
      - name: Last-Event-ID
        in: header
        description: The revision or cursor from which a live feed resumes. It overrides the query.
        required: false
        schema:
          type: string
          pattern: ^[0-9]{1,19}(-[0-9a-f]{16})?$
      responses:
        '200':
          description: The changes
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ChangePage'
            text/event-stream:
              schema:
                type: string
        '410':
          description: The changes that follow are not held, or the cursor is of another history
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /config:
    get:
      tags:
      - settings
      summary: Read the settings
      operationId: get_config
      responses:
        '200':
          description: The settings
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Config'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    patch:
      tags:
      - settings
      summary: Change some settings
      description: |-
        `limits`, `minimums` and `measures` are merged by name. If that changes a measure, or which names
        under one have a limit or a minimum, every item gets its `uses` again in the same write.
      operationId: patch_config
      parameters:
      - name: dry_run
        in: query
        description: Answer as the write would, and keep nothing.
        required: false
        schema:
          type: boolean
      - name: If-Match
        in: header
        description: Write only if the knapsack is at this revision or cursor, such as `"7"`. With `*`, only if the item or knapsack exists.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: If-None-Match
        in: header
        description: With `*`, write only if the item or knapsack does not exist.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: Idempotency-Key
        in: header
        description: 'Make the write once. For 15 minutes a repeat gets the first answer, with `Idempotent-Replayed: true`.'
        required: false
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ConfigPatch'
            example:
              capacity: 12
              policy: sticky
        required: true
      responses:
        '200':
          description: What that did to the selection
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Change'
        '409':
          description: The pins would not fit, limits need `sticky`, or a removed limit is in use
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '412':
          description: A condition, such as `If-Match`, does not hold
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: A field is unknown or out of range, a minimum is over its limit, or a measure cannot read a cell
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /healthz:
    get:
      tags:
      - server
      summary: Check that the process answers
      operationId: is_alive
      responses:
        '200':
          description: Alive
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - {}
  /import:
    post:
      tags:
      - items
      summary: Import a file, all or none
      description: |-
        The format is told by the content. A live item keeps whatever the file has no column for: its
        pin, exclusion, uses, requirements, eviction cost and expiry, and the cells that a measure reads.
        The rules become limits, minimums and measures of the knapsack, and so hold after later writes.
      operationId: import_file
      parameters:
      - name: replace
        in: query
        description: Also delete the live items that the file does not have.
        required: false
        schema:
          type: boolean
      - name: optimize
        in: query
        description: End at the best selection, as `POST /optimize` does. It needs `sticky`.
        required: false
        schema:
          type: boolean
      - name: as_before
        in: query
        description: Use the last import's options, as `sheet` has them, where this request gives no others.
        required: false
        schema:
          type: boolean
      - name: drop_rule
        in: query
        description: First remove the limit, the minimum and the measure of this name or pattern.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: list
        in: query
        description: In a dry run, also answer the ids that would be added, changed and deleted.
        required: false
        schema:
          type: boolean
      - name: rows
        in: query
        description: With `list`, also answer the `plan` that the import would leave, with so many rows.
        required: false
        schema:
          type: integer
          minimum: 0
      - name: capacity
        in: query
        description: 'Set the capacity in the same write: `50000`, `50,000` or `50k`.'
        required: false
        schema:
          type: string
      - name: epsilon
        in: query
        description: Set epsilon in the same write.
        required: false
        schema:
          type: string
      - name: policy
        in: query
        description: Set the policy in the same write. Rules need `sticky`.
        required: false
        schema:
          type: string
          enum:
          - transport
          - sticky
      - name: fill
        in: query
        description: Set `fill` in the same write.
        required: false
        schema:
          type: boolean
      - name: format
        in: query
        description: csv, tsv, xlsx, xls, ods, json, jsonl, pisinger, kplib, jooken, pabulib or orlib.
        required: false
        schema:
          type: string
      - name: encoding
        in: query
        description: Such as utf-8 or windows-1250.
        required: false
        schema:
          type: string
      - name: decimal
        in: query
        description: 'The decimal mark of a number such as 1,234: point or comma.'
        required: false
        schema:
          type: string
      - name: totals
        in: query
        description: first or last (that row holds totals), or none (every row is an item).
        required: false
        schema:
          type: string
      - name: sheet
        in: query
        description: A workbook's sheet, by name or position; a JSON file's list; or an OR-Library file's problem.
        required: false
        schema:
          type: string
      - name: id_column
        in: query
        description: The header of the ids, or "" to number the items.
        required: false
        schema:
          type: string
      - name: weight_column
        in: query
        description: The header of the weights, or costs.
        required: false
        schema:
          type: string
      - name: value_column
        in: query
        description: The header of the values.
        required: false
        schema:
          type: string
      - name: pinned_column
        in: query
        description: The header of the pins.
        required: false
        schema:
          type: string
      - name: eviction_cost_column
        in: query
        description: The header of what it costs to drop an item once it is selected.
        required: false
        schema:
          type: string
      - name: expires_at_column
        in: query
        description: The header of the times of expiry, which only a server acts on.
        required: false
        schema:
          type: string
      - name: value_times_cost
        in: query
        description: Each value is a return on its cost, such as 20%, so multiply the two.
        required: false
        schema:
          type: boolean
      - name: no_header
        in: query
        description: The file has no header, so name its columns by position, from 1.
        required: false
        schema:
          type: boolean
      - name: skip_bad_rows
        in: query
        description: Leave out the rows that cannot be read, and say which.
        required: false
        schema:
          type: boolean
      - name: allow_missing_requirements
        in: query
        description: Keep a row that needs one which the file lacks. It is not selected without that.
        required: false
        schema:
          type: boolean
      - name: per
        in: query
        description: A budget for each value of a column, such as district=40000, district=25% or district/North=55000.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: min_per
        in: query
        description: The least to spend on each value of a column, such as district=10%.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: at_most
        in: query
        description: At most so many items for each value of a column, such as club=3 or role/keeper=2.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: at_least
        in: query
        description: At least so many items for each value of a column.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: exactly
        in: query
        description: Exactly so many items for each value of a column.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: one_of
        in: query
        description: At most one of the items that share a value in this column.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: max_count
        in: query
        description: At most this many items.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 0
      - name: min_count
        in: query
        description: At least this many items.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 0
      - name: minimum
        in: query
        description: The least total of the column NAME, such as jobs=40, or cost=95% of the budget.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: limit
        in: query
        description: A limit on the total of the column NAME, such as hours=500; or one group's own budget, such as district/North=55000.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: uses
        in: query
        description: Count a column against the limit NAME, which is by default the column's own.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: requires_column
        in: query
        description: The column that lists the ids or names which an item needs, split by ; or ,.
        required: false
        schema:
          type: string
      - name: excluded_column
        in: query
        description: The column in which a yes rules an item out.
        required: false
        schema:
          type: string
      - name: eligible_column
        in: query
        description: The column in which a no rules an item out.
        required: false
        schema:
          type: string
      - name: split_groups
        in: query
        description: A rule's column whose cells may list several groups, such as "parks, culture" or PF/C.
        required: false
        schema:
          type: string
      - name: file_rules
        in: query
        description: Apply the rules that a Pabulib file states, as plan always does.
        required: false
        schema:
          type: boolean
      - name: dry_run
        in: query
        description: Answer as the write would, and keep nothing.
        required: false
        schema:
          type: boolean
      - name: If-Match
        in: header
        description: Write only if the knapsack is at this revision or cursor, such as `"7"`. With `*`, only if the item or knapsack exists.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: If-None-Match
        in: header
        description: With `*`, write only if the item or knapsack does not exist.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: Idempotency-Key
        in: header
        description: 'Make the write once. For 15 minutes a repeat gets the first answer, with `Idempotent-Replayed: true`.'
        required: false
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
      requestBody:
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
              description: A workbook, CSV, JSON, or a Pabulib or benchmark file.
        required: true
      responses:
        '200':
          description: Imported
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Imported'
        '409':
          description: The pins would not fit, the knapsack is full, or rules need `sticky`
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '412':
          description: A condition, such as `If-Match`, does not hold
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The file is too large
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The file is wrong or ambiguous, with a line for each bad row, or a value below 0 could change the choice
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /inspect:
    post:
      tags:
      - files
      summary: Look at a file's sheets, header and first rows
      description: It answers even if no column is recognised, and reads no knapsack.
      operationId: inspect_file
      parameters:
      - name: format
        in: query
        description: csv, tsv, xlsx, xls, ods, json, jsonl, pisinger, kplib, jooken, pabulib or orlib.
        required: false
        schema:
          type: string
      - name: encoding
        in: query
        description: Such as utf-8 or windows-1250.
        required: false
        schema:
          type: string
      - name: decimal
        in: query
        description: 'The decimal mark of a number such as 1,234: point or comma.'
        required: false
        schema:
          type: string
      - name: totals
        in: query
        description: first or last (that row holds totals), or none (every row is an item).
        required: false
        schema:
          type: string
      - name: sheet
        in: query
        description: A workbook's sheet, by name or position; a JSON file's list; or an OR-Library file's problem.
        required: false
        schema:
          type: string
      - name: id_column
        in: query
        description: The header of the ids, or "" to number the items.
        required: false
        schema:
          type: string
      - name: weight_column
        in: query
        description: The header of the weights, or costs.
        required: false
        schema:
          type: string
      - name: value_column
        in: query
        description: The header of the values.
        required: false
        schema:
          type: string
      - name: pinned_column
        in: query
        description: The header of the pins.
        required: false
        schema:
          type: string
      - name: eviction_cost_column
        in: query
        description: The header of what it costs to drop an item once it is selected.
        required: false
        schema:
          type: string
      - name: expires_at_column
        in: query
        description: The header of the times of expiry, which only a server acts on.
        required: false
        schema:
          type: string
      - name: value_times_cost
        in: query
        description: Each value is a return on its cost, such as 20%, so multiply the two.
        required: false
        schema:
          type: boolean
      - name: no_header
        in: query
        description: The file has no header, so name its columns by position, from 1.
        required: false
        schema:
          type: boolean
      - name: skip_bad_rows
        in: query
        description: Leave out the rows that cannot be read, and say which.
        required: false
        schema:
          type: boolean
      - name: allow_missing_requirements
        in: query
        description: Keep a row that needs one which the file lacks. It is not selected without that.
        required: false
        schema:
          type: boolean
      - name: per
        in: query
        description: A budget for each value of a column, such as district=40000, district=25% or district/North=55000.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: min_per
        in: query
        description: The least to spend on each value of a column, such as district=10%.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: at_most
        in: query
        description: At most so many items for each value of a column, such as club=3 or role/keeper=2.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: at_least
        in: query
        description: At least so many items for each value of a column.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: exactly
        in: query
        description: Exactly so many items for each value of a column.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: one_of
        in: query
        description: At most one of the items that share a value in this column.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: max_count
        in: query
        description: At most this many items.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 0
      - name: min_count
        in: query
        description: At least this many items.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 0
      - name: minimum
        in: query
        description: The least total of the column NAME, such as jobs=40, or cost=95% of the budget.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: limit
        in: query
        description: A limit on the total of the column NAME, such as hours=500; or one group's own budget, such as district/North=55000.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: uses
        in: query
        description: Count a column against the limit NAME, which is by default the column's own.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: requires_column
        in: query
        description: The column that lists the ids or names which an item needs, split by ; or ,.
        required: false
        schema:
          type: string
      - name: excluded_column
        in: query
        description: The column in which a yes rules an item out.
        required: false
        schema:
          type: string
      - name: eligible_column
        in: query
        description: The column in which a no rules an item out.
        required: false
        schema:
          type: string
      - name: split_groups
        in: query
        description: A rule's column whose cells may list several groups, such as "parks, culture" or PF/C.
        required: false
        schema:
          type: string
      - name: file_rules
        in: query
        description: Apply the rules that a Pabulib file states, as plan always does.
        required: false
        schema:
          type: boolean
      requestBody:
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
              description: A workbook, CSV, JSON, or a Pabulib or benchmark file.
        required: true
      responses:
        '200':
          description: What the file looks like
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Inspection'
        '422':
          description: The file is no table at all
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /items:
    get:
      tags:
      - items
      summary: List items, in the order of their ids' bytes
      operationId: list_items
      parameters:
      - name: selected
        in: query
        description: Only the selected items, or only the others.
        required: false
        schema:
          type: boolean
      - name: search
        in: query
        description: Only the items whose id, or a text in whose `meta`, holds this in any letter case. Not with `sample`.
        required: false
        schema:
          type: string
      - name: limit
        in: query
        description: The most items in the page.
        required: false
        schema:
          type: integer
          format: int64
          default: 1000
          maximum: 10000
          minimum: 1
      - name: after
        in: query
        description: Start past this id.
        required: false
        schema:
          type: string
      - name: sample
        in: query
        description: In place of a page, at most this many items, spread evenly over all. Not with `limit` or `after`.
        required: false
        schema:
          type: integer
          format: int64
          maximum: 10000
          minimum: 1
      responses:
        '200':
          description: A page, or a sample
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ItemPage'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    post:
      tags:
      - items
      summary: Add an item
      description: Without an `id` the server assigns one. With one, the request is safe to retry.
      operationId: add_item
      parameters:
      - name: dry_run
        in: query
        description: Answer as the write would, and keep nothing.
        required: false
        schema:
          type: boolean
      - name: If-Match
        in: header
        description: Write only if the knapsack is at this revision or cursor, such as `"7"`. With `*`, only if the item or knapsack exists.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: If-None-Match
        in: header
        description: With `*`, write only if the item or knapsack does not exist.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: Idempotency-Key
        in: header
        description: 'Make the write once. For 15 minutes a repeat gets the first answer, with `Idempotent-Replayed: true`.'
        required: false
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewItem'
            example:
              id: tent
              value: 90
              weight: 7.5
        required: true
      responses:
        '200':
          description: It was there already, just so
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Change'
        '201':
          description: Added
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Change'
        '409':
          description: The id has other content, the pins would not fit, or the knapsack is full
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '412':
          description: A condition, such as `If-Match`, does not hold
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: A field is missing, unknown or out of range, no limit covers a name in `uses`, or a measure cannot read a cell
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /items/{id}:
    get:
      tags:
      - items
      summary: Read an item, and why it is in or out
      operationId: get_item
      parameters:
      - name: id
        in: path
        description: The item's id, percent-encoded.
        required: true
        schema:
          type: string
          maxLength: 256
          minLength: 1
          pattern: ^[^\x00-\x1f\x7f-\x9f]+$
        example: tent
      responses:
        '200':
          description: The item
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Item'
        '404':
          description: There is no such item
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    put:
      tags:
      - items
      summary: Add or replace an item
      operationId: put_item
      parameters:
      - name: id
        in: path
        description: The item's id, percent-encoded.
        required: true
        schema:
          type: string
          maxLength: 256
          minLength: 1
          pattern: ^[^\x00-\x1f\x7f-\x9f]+$
        example: tent
      - name: dry_run
        in: query
        description: Answer as the write would, and keep nothing.
        required: false
        schema:
          type: boolean
      - name: If-Match
        in: header
        description: Write only if the knapsack is at this revision or cursor, such as `"7"`. With `*`, only if the item or knapsack exists.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: If-None-Match
        in: header
        description: With `*`, write only if the item or knapsack does not exist.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: Idempotency-Key
        in: header
        description: 'Make the write once. For 15 minutes a repeat gets the first answer, with `Idempotent-Replayed: true`.'
        required: false
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewItem'
            example:
              meta:
                colour: green
              value: 90
              weight: 7
        required: true
      responses:
        '200':
          description: Replaced
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Change'
        '201':
          description: Added
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Change'
        '409':
          description: The pins would not fit, or the knapsack is full
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '412':
          description: A condition, such as `If-Match`, does not hold
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: A field is missing, unknown or out of range, no limit covers a name in `uses`, or a measure cannot read a cell
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    delete:
      tags:
      - items
      summary: Delete an item
      operationId: delete_item
      parameters:
      - name: id
        in: path
        description: The item's id, percent-encoded.
        required: true
        schema:
          type: string
          maxLength: 256
          minLength: 1
          pattern: ^[^\x00-\x1f\x7f-\x9f]+$
        example: tent
      - name: dry_run
        in: query
        description: Answer as the write would, and keep nothing.
        required: false
        schema:
          type: boolean
      - name: If-Match
        in: header
        description: Write only if the knapsack is at this revision or cursor, such as `"7"`. With `*`, only if the item or knapsack exists.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: If-None-Match
        in: header
        description: With `*`, write only if the item or knapsack does not exist.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: Idempotency-Key
        in: header
        description: 'Make the write once. For 15 minutes a repeat gets the first answer, with `Idempotent-Replayed: true`.'
        required: false
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
      responses:
        '200':
          description: Deleted
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Change'
        '404':
          description: There is no such item
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '412':
          description: A condition, such as `If-Match`, does not hold
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    patch:
      tags:
      - items
      summary: Change some of an item's fields
      description: |-
        Concurrent patches all count. One with `add_value` counts again if it is sent again
        without an `Idempotency-Key`.
      operationId: patch_item
      parameters:
      - name: id
        in: path
        description: The item's id, percent-encoded.
        required: true
        schema:
          type: string
          maxLength: 256
          minLength: 1
          pattern: ^[^\x00-\x1f\x7f-\x9f]+$
        example: tent
      - name: create
        in: query
        description: Create the item if it is not live, from a value of 0. That takes a `weight`.
        required: false
        schema:
          type: boolean
      - name: if_selected
        in: query
        description: Change nothing, and answer 412 `not_selected`, unless the item is selected.
        required: false
        schema:
          type: boolean
      - name: dry_run
        in: query
        description: Answer as the write would, and keep nothing.
        required: false
        schema:
          type: boolean
      - name: If-Match
        in: header
        description: Write only if the knapsack is at this revision or cursor, such as `"7"`. With `*`, only if the item or knapsack exists.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: If-None-Match
        in: header
        description: With `*`, write only if the item or knapsack does not exist.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: Idempotency-Key
        in: header
        description: 'Make the write once. For 15 minutes a repeat gets the first answer, with `Idempotent-Replayed: true`.'
        required: false
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ItemPatch'
            example:
              add_value: 1
              ttl: 300
        required: true
      responses:
        '200':
          description: Changed
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Change'
        '201':
          description: Created
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Change'
        '404':
          description: There is no such item
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The pins would not fit, or the knapsack is full
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '412':
          description: A condition, such as `If-Match`, does not hold
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: A field is unknown or out of range, no limit covers a name in `uses`, or a measure cannot read a cell
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /knapsacks:
    get:
      tags:
      - knapsacks
      summary: List the knapsacks
      operationId: list_knapsacks
      responses:
        '200':
          description: All that the token may read
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/KnapsackList'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /knapsacks/{name}:
    get:
      tags:
      - knapsacks
      summary: Read a knapsack's settings, totals and counts, as of one revision
      operationId: get_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      - name: limits
        in: query
        description: '`false` leaves out the limits and minimums, which can be many.'
        required: false
        schema:
          type: boolean
          default: true
      responses:
        '200':
          description: The knapsack
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Knapsack'
        '404':
          description: There is no such knapsack
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    put:
      tags:
      - knapsacks
      summary: Create a knapsack
      description: |-
        The defaults are `epsilon` 0.05, `seed` 0, no `fill`, and the `policy` `transport`, or `sticky`
        if there is a setting that needs it.
      operationId: create_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      - name: dry_run
        in: query
        description: Answer as the write would, and keep nothing.
        required: false
        schema:
          type: boolean
      - name: If-Match
        in: header
        description: Write only if the knapsack is at this revision or cursor, such as `"7"`. With `*`, only if the item or knapsack exists.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: If-None-Match
        in: header
        description: With `*`, write only if the item or knapsack does not exist.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: Idempotency-Key
        in: header
        description: 'Make the write once. For 15 minutes a repeat gets the first answer, with `Idempotent-Replayed: true`.'
        required: false
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewKnapsack'
            example:
              capacity: 10
              policy: sticky
        required: true
      responses:
        '200':
          description: It was there already, with these settings
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Knapsack'
        '201':
          description: Created
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Knapsack'
        '409':
          description: It has other settings, limits need `sticky`, or there are too many knapsacks
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '412':
          description: A condition, such as `If-Match`, does not hold
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: A field is missing, unknown or out of range
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    delete:
      tags:
      - knapsacks
      summary: Delete a knapsack, with its items and its history
      operationId: delete_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      - name: dry_run
        in: query
        description: Answer as the write would, and keep nothing.
        required: false
        schema:
          type: boolean
      - name: If-Match
        in: header
        description: Write only if the knapsack is at this revision or cursor, such as `"7"`. With `*`, only if the item or knapsack exists.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: If-None-Match
        in: header
        description: With `*`, write only if the item or knapsack does not exist.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: Idempotency-Key
        in: header
        description: 'Make the write once. For 15 minutes a repeat gets the first answer, with `Idempotent-Replayed: true`.'
        required: false
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
      responses:
        '204':
          description: Deleted
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
        '404':
          description: There is no such knapsack
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: It is `default`, which always exists
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '412':
          description: A condition, such as `If-Match`, does not hold
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /knapsacks/{name}/amount:
    get:
      tags:
      - files
      summary: Read an amount as people write it
      description: It reads no knapsack.
      operationId: read_amount_in_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      - name: text
        in: query
        description: Such as `16,000`, `130k` or `€ 1.250,50`.
        required: true
        schema:
          type: string
      responses:
        '200':
          description: The amount
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/json:
              schema:
                type: object
                required:
                - amount
                properties:
                  amount:
                    type: number
                  note:
                    type: string
                    description: Says so if the text could have meant another amount.
        '422':
          description: The text is no amount
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /knapsacks/{name}/batch:
    post:
      tags:
      - items
      summary: Apply operations, all or none
      description: They make one revision, with their net diff.
      operationId: apply_batch_in_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      - name: dry_run
        in: query
        description: Answer as the write would, and keep nothing.
        required: false
        schema:
          type: boolean
      - name: If-Match
        in: header
        description: Write only if the knapsack is at this revision or cursor, such as `"7"`. With `*`, only if the item or knapsack exists.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: If-None-Match
        in: header
        description: With `*`, write only if the item or knapsack does not exist.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: Idempotency-Key
        in: header
        description: 'Make the write once. For 15 minutes a repeat gets the first answer, with `Idempotent-Replayed: true`.'
        required: false
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Batch'
            example:
              ops:
              - id: stove
                op: put
                value: 20
                weight: 6
              - id: map
                op: put
                pinned: true
                value: 5
                weight: 0.1
              - add_value: 1
                id: map
                op: patch
              - id: stove
                if_present: true
                op: delete
        required: true
      responses:
        '200':
          description: Applied
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Change'
        '404':
          description: A delete or patch names an item that is not live by then
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The pins would not fit, or the knapsack is full
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '412':
          description: A condition, such as `If-Match`, does not hold
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: There are too many operations or bytes
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: A field is missing, unknown or out of range, no limit covers a name in `uses`, or a measure cannot read a cell
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /knapsacks/{name}/changes:
    get:
      tags:
      - selection
      summary: Follow the changes
      description: |-
        With `Accept: text/event-stream` the answer is a live feed. Each event has a revision as its
        `id` and a change as its `data`. If the feed cannot go on, a last event named `problem` says why.
      operationId: get_changes_in_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      - name: cursor
        in: query
        description: The cursor of the last change or solution that the client has. Not with `after`.
        required: false
        schema:
          type: string
      - name: after
        in: query
        description: |-
          The last revision that the client has, in whichever history. With neither, a poll starts at
          the oldest change held, and a live feed starts now.
        required: false
        schema:
          type: integer
          format: uint64
          minimum: 0
        example: 0
      - name: limit
        in: query
        description: The most changes in the answer to a poll.
        required: false
        schema:
          type: integer
          format: int64
          default: 10000
          maximum: 10000
          minimum: 1
      - name: Last-Event-ID
        in: header
        description: The revision or cursor from which a live feed resumes. It overrides the query.
        required: false
        schema:
          type: string
          pattern: ^[0-9]{1,19}(-[0-9a-f]{16})?$
      responses:
        '200':
          description: The changes
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ChangePage'
            text/event-stream:
              schema:
                type: string
        '410':
          description: The changes that follow are not held, or the cursor is of another history
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /knapsacks/{name}/config:
    get:
      tags:
      - settings
      summary: Read the settings
      operationId: get_config_in_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      responses:
        '200':
          description: The settings
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Config'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    patch:
      tags:
      - settings
      summary: Change some settings
      description: |-
        `limits`, `minimums` and `measures` are merged by name. If that changes a measure, or which names
        under one have a limit or a minimum, every item gets its `uses` again in the same write.
      operationId: patch_config_in_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      - name: dry_run
        in: query
        description: Answer as the write would, and keep nothing.
        required: false
        schema:
          type: boolean
      - name: If-Match
        in: header
        description: Write only if the knapsack is at this revision or cursor, such as `"7"`. With `*`, only if the item or knapsack exists.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: If-None-Match
        in: header
        description: With `*`, write only if the item or knapsack does not exist.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: Idempotency-Key
        in: header
        description: 'Make the write once. For 15 minutes a repeat gets the first answer, with `Idempotent-Replayed: true`.'
        required: false
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ConfigPatch'
            example:
              capacity: 12
              policy: sticky
        required: true
      responses:
        '200':
          description: What that did to the selection
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Change'
        '409':
          description: The pins would not fit, limits need `sticky`, or a removed limit is in use
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '412':
          description: A condition, such as `If-Match`, does not hold
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: A field is unknown or out of range, a minimum is over its limit, or a measure cannot read a cell
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /knapsacks/{name}/import:
    post:
      tags:
      - items
      summary: Import a file, all or none
      description: |-
        The format is told by the content. A live item keeps whatever the file has no column for: its
        pin, exclusion, uses, requirements, eviction cost and expiry, and the cells that a measure reads.
        The rules become limits, minimums and measures of the knapsack, and so hold after later writes.
      operationId: import_file_in_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      - name: replace
        in: query
        description: Also delete the live items that the file does not have.
        required: false
        schema:
          type: boolean
      - name: optimize
        in: query
        description: End at the best selection, as `POST /optimize` does. It needs `sticky`.
        required: false
        schema:
          type: boolean
      - name: as_before
        in: query
        description: Use the last import's options, as `sheet` has them, where this request gives no others.
        required: false
        schema:
          type: boolean
      - name: drop_rule
        in: query
        description: First remove the limit, the minimum and the measure of this name or pattern.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: list
        in: query
        description: In a dry run, also answer the ids that would be added, changed and deleted.
        required: false
        schema:
          type: boolean
      - name: rows
        in: query
        description: With `list`, also answer the `plan` that the import would leave, with so many rows.
        required: false
        schema:
          type: integer
          minimum: 0
      - name: capacity
        in: query
        description: 'Set the capacity in the same write: `50000`, `50,000` or `50k`.'
        required: false
        schema:
          type: string
      - name: epsilon
        in: query
        description: Set epsilon in the same write.
        required: false
        schema:
          type: string
      - name: policy
        in: query
        description: Set the policy in the same write. Rules need `sticky`.
        required: false
        schema:
          type: string
          enum:
          - transport
          - sticky
      - name: fill
        in: query
        description: Set `fill` in the same write.
        required: false
        schema:
          type: boolean
      - name: format
        in: query
        description: csv, tsv, xlsx, xls, ods, json, jsonl, pisinger, kplib, jooken, pabulib or orlib.
        required: false
        schema:
          type: string
      - name: encoding
        in: query
        description: Such as utf-8 or windows-1250.
        required: false
        schema:
          type: string
      - name: decimal
        in: query
        description: 'The decimal mark of a number such as 1,234: point or comma.'
        required: false
        schema:
          type: string
      - name: totals
        in: query
        description: first or last (that row holds totals), or none (every row is an item).
        required: false
        schema:
          type: string
      - name: sheet
        in: query
        description: A workbook's sheet, by name or position; a JSON file's list; or an OR-Library file's problem.
        required: false
        schema:
          type: string
      - name: id_column
        in: query
        description: The header of the ids, or "" to number the items.
        required: false
        schema:
          type: string
      - name: weight_column
        in: query
        description: The header of the weights, or costs.
        required: false
        schema:
          type: string
      - name: value_column
        in: query
        description: The header of the values.
        required: false
        schema:
          type: string
      - name: pinned_column
        in: query
        description: The header of the pins.
        required: false
        schema:
          type: string
      - name: eviction_cost_column
        in: query
        description: The header of what it costs to drop an item once it is selected.
        required: false
        schema:
          type: string
      - name: expires_at_column
        in: query
        description: The header of the times of expiry, which only a server acts on.
        required: false
        schema:
          type: string
      - name: value_times_cost
        in: query
        description: Each value is a return on its cost, such as 20%, so multiply the two.
        required: false
        schema:
          type: boolean
      - name: no_header
        in: query
        description: The file has no header, so name its columns by position, from 1.
        required: false
        schema:
          type: boolean
      - name: skip_bad_rows
        in: query
        description: Leave out the rows that cannot be read, and say which.
        required: false
        schema:
          type: boolean
      - name: allow_missing_requirements
        in: query
        description: Keep a row that needs one which the file lacks. It is not selected without that.
        required: false
        schema:
          type: boolean
      - name: per
        in: query
        description: A budget for each value of a column, such as district=40000, district=25% or district/North=55000.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: min_per
        in: query
        description: The least to spend on each value of a column, such as district=10%.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: at_most
        in: query
        description: At most so many items for each value of a column, such as club=3 or role/keeper=2.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: at_least
        in: query
        description: At least so many items for each value of a column.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: exactly
        in: query
        description: Exactly so many items for each value of a column.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: one_of
        in: query
        description: At most one of the items that share a value in this column.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: max_count
        in: query
        description: At most this many items.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 0
      - name: min_count
        in: query
        description: At least this many items.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 0
      - name: minimum
        in: query
        description: The least total of the column NAME, such as jobs=40, or cost=95% of the budget.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: limit
        in: query
        description: A limit on the total of the column NAME, such as hours=500; or one group's own budget, such as district/North=55000.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: uses
        in: query
        description: Count a column against the limit NAME, which is by default the column's own.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: requires_column
        in: query
        description: The column that lists the ids or names which an item needs, split by ; or ,.
        required: false
        schema:
          type: string
      - name: excluded_column
        in: query
        description: The column in which a yes rules an item out.
        required: false
        schema:
          type: string
      - name: eligible_column
        in: query
        description: The column in which a no rules an item out.
        required: false
        schema:
          type: string
      - name: split_groups
        in: query
        description: A rule's column whose cells may list several groups, such as "parks, culture" or PF/C.
        required: false
        schema:
          type: string
      - name: file_rules
        in: query
        description: Apply the rules that a Pabulib file states, as plan always does.
        required: false
        schema:
          type: boolean
      - name: dry_run
        in: query
        description: Answer as the write would, and keep nothing.
        required: false
        schema:
          type: boolean
      - name: If-Match
        in: header
        description: Write only if the knapsack is at this revision or cursor, such as `"7"`. With `*`, only if the item or knapsack exists.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: If-None-Match
        in: header
        description: With `*`, write only if the item or knapsack does not exist.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: Idempotency-Key
        in: header
        description: 'Make the write once. For 15 minutes a repeat gets the first answer, with `Idempotent-Replayed: true`.'
        required: false
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
      requestBody:
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
              description: A workbook, CSV, JSON, or a Pabulib or benchmark file.
        required: true
      responses:
        '200':
          description: Imported
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Imported'
        '409':
          description: The pins would not fit, the knapsack is full, or rules need `sticky`
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '412':
          description: A condition, such as `If-Match`, does not hold
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The file is too large
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The file is wrong or ambiguous, with a line for each bad row, or a value below 0 could change the choice
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /knapsacks/{name}/inspect:
    post:
      tags:
      - files
      summary: Look at a file's sheets, header and first rows
      description: It answers even if no column is recognised, and reads no knapsack.
      operationId: inspect_file_in_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      - name: format
        in: query
        description: csv, tsv, xlsx, xls, ods, json, jsonl, pisinger, kplib, jooken, pabulib or orlib.
        required: false
        schema:
          type: string
      - name: encoding
        in: query
        description: Such as utf-8 or windows-1250.
        required: false
        schema:
          type: string
      - name: decimal
        in: query
        description: 'The decimal mark of a number such as 1,234: point or comma.'
        required: false
        schema:
          type: string
      - name: totals
        in: query
        description: first or last (that row holds totals), or none (every row is an item).
        required: false
        schema:
          type: string
      - name: sheet
        in: query
        description: A workbook's sheet, by name or position; a JSON file's list; or an OR-Library file's problem.
        required: false
        schema:
          type: string
      - name: id_column
        in: query
        description: The header of the ids, or "" to number the items.
        required: false
        schema:
          type: string
      - name: weight_column
        in: query
        description: The header of the weights, or costs.
        required: false
        schema:
          type: string
      - name: value_column
        in: query
        description: The header of the values.
        required: false
        schema:
          type: string
      - name: pinned_column
        in: query
        description: The header of the pins.
        required: false
        schema:
          type: string
      - name: eviction_cost_column
        in: query
        description: The header of what it costs to drop an item once it is selected.
        required: false
        schema:
          type: string
      - name: expires_at_column
        in: query
        description: The header of the times of expiry, which only a server acts on.
        required: false
        schema:
          type: string
      - name: value_times_cost
        in: query
        description: Each value is a return on its cost, such as 20%, so multiply the two.
        required: false
        schema:
          type: boolean
      - name: no_header
        in: query
        description: The file has no header, so name its columns by position, from 1.
        required: false
        schema:
          type: boolean
      - name: skip_bad_rows
        in: query
        description: Leave out the rows that cannot be read, and say which.
        required: false
        schema:
          type: boolean
      - name: allow_missing_requirements
        in: query
        description: Keep a row that needs one which the file lacks. It is not selected without that.
        required: false
        schema:
          type: boolean
      - name: per
        in: query
        description: A budget for each value of a column, such as district=40000, district=25% or district/North=55000.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: min_per
        in: query
        description: The least to spend on each value of a column, such as district=10%.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: at_most
        in: query
        description: At most so many items for each value of a column, such as club=3 or role/keeper=2.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: at_least
        in: query
        description: At least so many items for each value of a column.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: exactly
        in: query
        description: Exactly so many items for each value of a column.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: one_of
        in: query
        description: At most one of the items that share a value in this column.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: max_count
        in: query
        description: At most this many items.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 0
      - name: min_count
        in: query
        description: At least this many items.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 0
      - name: minimum
        in: query
        description: The least total of the column NAME, such as jobs=40, or cost=95% of the budget.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: limit
        in: query
        description: A limit on the total of the column NAME, such as hours=500; or one group's own budget, such as district/North=55000.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: uses
        in: query
        description: Count a column against the limit NAME, which is by default the column's own.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: requires_column
        in: query
        description: The column that lists the ids or names which an item needs, split by ; or ,.
        required: false
        schema:
          type: string
      - name: excluded_column
        in: query
        description: The column in which a yes rules an item out.
        required: false
        schema:
          type: string
      - name: eligible_column
        in: query
        description: The column in which a no rules an item out.
        required: false
        schema:
          type: string
      - name: split_groups
        in: query
        description: A rule's column whose cells may list several groups, such as "parks, culture" or PF/C.
        required: false
        schema:
          type: string
      - name: file_rules
        in: query
        description: Apply the rules that a Pabulib file states, as plan always does.
        required: false
        schema:
          type: boolean
      requestBody:
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
              description: A workbook, CSV, JSON, or a Pabulib or benchmark file.
        required: true
      responses:
        '200':
          description: What the file looks like
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Inspection'
        '422':
          description: The file is no table at all
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /knapsacks/{name}/items:
    get:
      tags:
      - items
      summary: List items, in the order of their ids' bytes
      operationId: list_items_in_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      - name: selected
        in: query
        description: Only the selected items, or only the others.
        required: false
        schema:
          type: boolean
      - name: search
        in: query
        description: Only the items whose id, or a text in whose `meta`, holds this in any letter case. Not with `sample`.
        required: false
        schema:
          type: string
      - name: limit
        in: query
        description: The most items in the page.
        required: false
        schema:
          type: integer
          format: int64
          default: 1000
          maximum: 10000
          minimum: 1
      - name: after
        in: query
        description: Start past this id.
        required: false
        schema:
          type: string
      - name: sample
        in: query
        description: In place of a page, at most this many items, spread evenly over all. Not with `limit` or `after`.
        required: false
        schema:
          type: integer
          format: int64
          maximum: 10000
          minimum: 1
      responses:
        '200':
          description: A page, or a sample
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ItemPage'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    post:
      tags:
      - items
      summary: Add an item
      description: Without an `id` the server assigns one. With one, the request is safe to retry.
      operationId: add_item_in_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      - name: dry_run
        in: query
        description: Answer as the write would, and keep nothing.
        required: false
        schema:
          type: boolean
      - name: If-Match
        in: header
        description: Write only if the knapsack is at this revision or cursor, such as `"7"`. With `*`, only if the item or knapsack exists.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: If-None-Match
        in: header
        description: With `*`, write only if the item or knapsack does not exist.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: Idempotency-Key
        in: header
        description: 'Make the write once. For 15 minutes a repeat gets the first answer, with `Idempotent-Replayed: true`.'
        required: false
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewItem'
            example:
              id: tent
              value: 90
              weight: 7.5
        required: true
      responses:
        '200':
          description: It was there already, just so
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Change'
        '201':
          description: Added
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Change'
        '409':
          description: The id has other content, the pins would not fit, or the knapsack is full
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '412':
          description: A condition, such as `If-Match`, does not hold
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: A field is missing, unknown or out of range, no limit covers a name in `uses`, or a measure cannot read a cell
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /knapsacks/{name}/items/{id}:
    get:
      tags:
      - items
      summary: Read an item, and why it is in or out
      operationId: get_item_in_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      - name: id
        in: path
        description: The item's id, percent-encoded.
        required: true
        schema:
          type: string
          maxLength: 256
          minLength: 1
          pattern: ^[^\x00-\x1f\x7f-\x9f]+$
        example: tent
      responses:
        '200':
          description: The item
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Item'
        '404':
          description: There is no such item
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    put:
      tags:
      - items
      summary: Add or replace an item
      operationId: put_item_in_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      - name: id
        in: path
        description: The item's id, percent-encoded.
        required: true
        schema:
          type: string
          maxLength: 256
          minLength: 1
          pattern: ^[^\x00-\x1f\x7f-\x9f]+$
        example: tent
      - name: dry_run
        in: query
        description: Answer as the write would, and keep nothing.
        required: false
        schema:
          type: boolean
      - name: If-Match
        in: header
        description: Write only if the knapsack is at this revision or cursor, such as `"7"`. With `*`, only if the item or knapsack exists.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: If-None-Match
        in: header
        description: With `*`, write only if the item or knapsack does not exist.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: Idempotency-Key
        in: header
        description: 'Make the write once. For 15 minutes a repeat gets the first answer, with `Idempotent-Replayed: true`.'
        required: false
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewItem'
            example:
              meta:
                colour: green
              value: 90
              weight: 7
        required: true
      responses:
        '200':
          description: Replaced
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Change'
        '201':
          description: Added
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Change'
        '409':
          description: The pins would not fit, or the knapsack is full
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '412':
          description: A condition, such as `If-Match`, does not hold
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: A field is missing, unknown or out of range, no limit covers a name in `uses`, or a measure cannot read a cell
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    delete:
      tags:
      - items
      summary: Delete an item
      operationId: delete_item_in_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      - name: id
        in: path
        description: The item's id, percent-encoded.
        required: true
        schema:
          type: string
          maxLength: 256
          minLength: 1
          pattern: ^[^\x00-\x1f\x7f-\x9f]+$
        example: tent
      - name: dry_run
        in: query
        description: Answer as the write would, and keep nothing.
        required: false
        schema:
          type: boolean
      - name: If-Match
        in: header
        description: Write only if the knapsack is at this revision or cursor, such as `"7"`. With `*`, only if the item or knapsack exists.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: If-None-Match
        in: header
        description: With `*`, write only if the item or knapsack does not exist.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: Idempotency-Key
        in: header
        description: 'Make the write once. For 15 minutes a repeat gets the first answer, with `Idempotent-Replayed: true`.'
        required: false
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
      responses:
        '200':
          description: Deleted
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Change'
        '404':
          description: There is no such item
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '412':
          description: A condition, such as `If-Match`, does not hold
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    patch:
      tags:
      - items
      summary: Change some of an item's fields
      description: |-
        Concurrent patches all count. One with `add_value` counts again if it is sent again
        without an `Idempotency-Key`.
      operationId: patch_item_in_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      - name: id
        in: path
        description: The item's id, percent-encoded.
        required: true
        schema:
          type: string
          maxLength: 256
          minLength: 1
          pattern: ^[^\x00-\x1f\x7f-\x9f]+$
        example: tent
      - name: create
        in: query
        description: Create the item if it is not live, from a value of 0. That takes a `weight`.
        required: false
        schema:
          type: boolean
      - name: if_selected
        in: query
        description: Change nothing, and answer 412 `not_selected`, unless the item is selected.
        required: false
        schema:
          type: boolean
      - name: dry_run
        in: query
        description: Answer as the write would, and keep nothing.
        required: false
        schema:
          type: boolean
      - name: If-Match
        in: header
        description: Write only if the knapsack is at this revision or cursor, such as `"7"`. With `*`, only if the item or knapsack exists.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: If-None-Match
        in: header
        description: With `*`, write only if the item or knapsack does not exist.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: Idempotency-Key
        in: header
        description: 'Make the write once. For 15 minutes a repeat gets the first answer, with `Idempotent-Replayed: true`.'
        required: false
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ItemPatch'
            example:
              add_value: 1
              ttl: 300
        required: true
      responses:
        '200':
          description: Changed
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Change'
        '201':
          description: Created
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Change'
        '404':
          description: There is no such item
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The pins would not fit, or the knapsack is full
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '412':
          description: A condition, such as `If-Match`, does not hold
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: A field is unknown or out of range, no limit covers a name in `uses`, or a measure cannot read a cell
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /knapsacks/{name}/limits:
    get:
      tags:
      - settings
      summary: List the limits and minimums, with their use and their price
      description: They are `capacity`, each limit or minimum with an exact name, and each name that an item uses under a pattern.
      operationId: list_limits_in_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      - name: limit
        in: query
        description: The most limits in the page.
        required: false
        schema:
          type: integer
          format: int64
          default: 1000
          maximum: 10000
          minimum: 1
      - name: after
        in: query
        description: Start past this name.
        required: false
        schema:
          type: string
      - name: order
        in: query
        description: '`fullest` gives one page, by `used` / `limit` and then by price. Not with `after`.'
        required: false
        schema:
          type: string
          enum:
          - name
          - fullest
      responses:
        '200':
          description: A page
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitPage'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /knapsacks/{name}/optimize:
    post:
      tags:
      - selection
      summary: Move to the best selection
      description: |-
        Only under the `sticky` policy. It counts eviction costs. `optimal` is false if the search ended
        without a proof: at its `gap`, held back by `max_evictions`, out of work, or as the server stopped.
      operationId: optimize_in_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      - name: gap
        in: query
        description: Stop once the value is proven within this share of the optimum.
        required: false
        schema:
          type: number
          format: double
          minimum: 0
          exclusiveMaximum: 1
        example: 0.01
      - name: max_evictions
        in: query
        description: Evict at most so many, or as few as the rules force. The setting of this name does not count here.
        required: false
        schema:
          type: integer
          minimum: 0
      - name: dry_run
        in: query
        description: Answer as the write would, and keep nothing.
        required: false
        schema:
          type: boolean
      - name: If-Match
        in: header
        description: Write only if the knapsack is at this revision or cursor, such as `"7"`. With `*`, only if the item or knapsack exists.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: If-None-Match
        in: header
        description: With `*`, write only if the item or knapsack does not exist.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: Idempotency-Key
        in: header
        description: 'Make the write once. For 15 minutes a repeat gets the first answer, with `Idempotent-Replayed: true`.'
        required: false
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
      responses:
        '200':
          description: What changed, if anything
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Change'
        '409':
          description: The policy is not `sticky`
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '412':
          description: A condition, such as `If-Match`, does not hold
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /knapsacks/{name}/plan:
    get:
      tags:
      - files
      summary: Download every item, with Funded and Why
      description: Each key of `meta` is a column.
      operationId: get_plan_in_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      - name: output
        in: query
        description: The kind of answer.
        required: false
        schema:
          type: string
          enum:
          - xlsx
          - csv
          - json
      - name: if_funded
        in: query
        description: Also work out what funding each unfunded item would change, as `steadypack plan` does.
        required: false
        schema:
          type: boolean
      - name: rows
        in: query
        description: With `output=json`, answer only the first so many rows.
        required: false
        schema:
          type: integer
          minimum: 0
      - name: as_before
        in: query
        description: 'Go by the last import, as `sheet` has it: its headers, or for a file its options.'
        required: false
        schema:
          type: boolean
      - name: id_column
        in: query
        description: The header of the ids, in place of `id`.
        required: false
        schema:
          type: string
      - name: weight_column
        in: query
        description: The header of the weights.
        required: false
        schema:
          type: string
      - name: value_column
        in: query
        description: The header of the values. The reasons use it too.
        required: false
        schema:
          type: string
      responses:
        '200':
          description: The plan, as xlsx, CSV or JSON
          headers:
            Content-Disposition:
              $ref: '#/components/headers/Content-Disposition'
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
                description: A workbook, CSV, JSON, or a Pabulib or benchmark file.
            text/csv:
              schema:
                type: string
            application/json:
              schema:
                $ref: '#/components/schemas/Plan'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    post:
      tags:
      - files
      summary: Get a file back, with Funded and Why beside its own rows
      description: |-
        Send the file and the options that were imported. The costs and values are the live ones, and the
        live items that the file lacks follow its rows, so that the funded rows add up. Nothing is written.
      operationId: annotate_file_in_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      - name: output
        in: query
        description: The kind of answer.
        required: false
        schema:
          type: string
          enum:
          - xlsx
          - csv
          - json
      - name: if_funded
        in: query
        description: Also work out what funding each unfunded item would change, as `steadypack plan` does.
        required: false
        schema:
          type: boolean
      - name: rows
        in: query
        description: With `output=json`, answer only the first so many rows.
        required: false
        schema:
          type: integer
          minimum: 0
      - name: as_before
        in: query
        description: 'Go by the last import, as `sheet` has it: its headers, or for a file its options.'
        required: false
        schema:
          type: boolean
      - name: format
        in: query
        description: csv, tsv, xlsx, xls, ods, json, jsonl, pisinger, kplib, jooken, pabulib or orlib.
        required: false
        schema:
          type: string
      - name: encoding
        in: query
        description: Such as utf-8 or windows-1250.
        required: false
        schema:
          type: string
      - name: decimal
        in: query
        description: 'The decimal mark of a number such as 1,234: point or comma.'
        required: false
        schema:
          type: string
      - name: totals
        in: query
        description: first or last (that row holds totals), or none (every row is an item).
        required: false
        schema:
          type: string
      - name: sheet
        in: query
        description: A workbook's sheet, by name or position; a JSON file's list; or an OR-Library file's problem.
        required: false
        schema:
          type: string
      - name: id_column
        in: query
        description: The header of the ids, or "" to number the items.
        required: false
        schema:
          type: string
      - name: weight_column
        in: query
        description: The header of the weights, or costs.
        required: false
        schema:
          type: string
      - name: value_column
        in: query
        description: The header of the values.
        required: false
        schema:
          type: string
      - name: pinned_column
        in: query
        description: The header of the pins.
        required: false
        schema:
          type: string
      - name: eviction_cost_column
        in: query
        description: The header of what it costs to drop an item once it is selected.
        required: false
        schema:
          type: string
      - name: expires_at_column
        in: query
        description: The header of the times of expiry, which only a server acts on.
        required: false
        schema:
          type: string
      - name: value_times_cost
        in: query
        description: Each value is a return on its cost, such as 20%, so multiply the two.
        required: false
        schema:
          type: boolean
      - name: no_header
        in: query
        description: The file has no header, so name its columns by position, from 1.
        required: false
        schema:
          type: boolean
      - name: skip_bad_rows
        in: query
        description: Leave out the rows that cannot be read, and say which.
        required: false
        schema:
          type: boolean
      - name: allow_missing_requirements
        in: query
        description: Keep a row that needs one which the file lacks. It is not selected without that.
        required: false
        schema:
          type: boolean
      - name: per
        in: query
        description: A budget for each value of a column, such as district=40000, district=25% or district/North=55000.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: min_per
        in: query
        description: The least to spend on each value of a column, such as district=10%.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: at_most
        in: query
        description: At most so many items for each value of a column, such as club=3 or role/keeper=2.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: at_least
        in: query
        description: At least so many items for each value of a column.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: exactly
        in: query
        description: Exactly so many items for each value of a column.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: one_of
        in: query
        description: At most one of the items that share a value in this column.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: max_count
        in: query
        description: At most this many items.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 0
      - name: min_count
        in: query
        description: At least this many items.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 0
      - name: minimum
        in: query
        description: The least total of the column NAME, such as jobs=40, or cost=95% of the budget.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: limit
        in: query
        description: A limit on the total of the column NAME, such as hours=500; or one group's own budget, such as district/North=55000.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: uses
        in: query
        description: Count a column against the limit NAME, which is by default the column's own.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: requires_column
        in: query
        description: The column that lists the ids or names which an item needs, split by ; or ,.
        required: false
        schema:
          type: string
      - name: excluded_column
        in: query
        description: The column in which a yes rules an item out.
        required: false
        schema:
          type: string
      - name: eligible_column
        in: query
        description: The column in which a no rules an item out.
        required: false
        schema:
          type: string
      - name: split_groups
        in: query
        description: A rule's column whose cells may list several groups, such as "parks, culture" or PF/C.
        required: false
        schema:
          type: string
      - name: file_rules
        in: query
        description: Apply the rules that a Pabulib file states, as plan always does.
        required: false
        schema:
          type: boolean
      requestBody:
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
              description: A workbook, CSV, JSON, or a Pabulib or benchmark file.
        required: true
      responses:
        '200':
          description: The plan, as xlsx, CSV or JSON
          headers:
            Content-Disposition:
              $ref: '#/components/headers/Content-Disposition'
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
                description: A workbook, CSV, JSON, or a Pabulib or benchmark file.
            text/csv:
              schema:
                type: string
            application/json:
              schema:
                $ref: '#/components/schemas/Plan'
        '422':
          description: The file is wrong or ambiguous
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /knapsacks/{name}/plan/why:
    get:
      tags:
      - files
      summary: Say why an item is in or out, and what funding it would change
      description: It searches a copy of the knapsack, and writes nothing.
      operationId: explain_item_in_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      - name: id
        in: query
        description: A live item.
        required: true
        schema:
          type: string
      - name: value_column
        in: query
        description: What to call the values, such as `votes`.
        required: false
        schema:
          type: string
      - name: name_column
        in: query
        description: The key of `meta` that holds an item's name.
        required: false
        schema:
          type: string
      - name: as_before
        in: query
        description: Take those two from the last import, where they are not given.
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: The item's row of the plan
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Explanation'
        '404':
          description: No such item is live
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /knapsacks/{name}/rebalance:
    post:
      tags:
      - selection
      summary: Gain value within a budget of changes
      description: Only under the `sticky` policy. It never loses value.
      operationId: rebalance_in_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      - name: max_changes
        in: query
        description: The most items that may enter or leave.
        required: true
        schema:
          type: integer
          minimum: 0
        example: 10
      - name: dry_run
        in: query
        description: Answer as the write would, and keep nothing.
        required: false
        schema:
          type: boolean
      - name: If-Match
        in: header
        description: Write only if the knapsack is at this revision or cursor, such as `"7"`. With `*`, only if the item or knapsack exists.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: If-None-Match
        in: header
        description: With `*`, write only if the item or knapsack does not exist.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: Idempotency-Key
        in: header
        description: 'Make the write once. For 15 minutes a repeat gets the first answer, with `Idempotent-Replayed: true`.'
        required: false
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
      responses:
        '200':
          description: What was gained, if anything
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Change'
        '409':
          description: The policy is not `sticky`
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '412':
          description: A condition, such as `If-Match`, does not hold
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /knapsacks/{name}/solution:
    get:
      tags:
      - selection
      summary: Read the selection
      operationId: get_solution_in_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      - name: items
        in: query
        description: '`false` leaves out the ids, and then the answer never waits for a write.'
        required: false
        schema:
          type: boolean
          default: true
      responses:
        '200':
          description: The selection
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Solution'
              example:
                capacity: 10
                certified_ratio: 1.0
                count: 1
                cursor: 2-5f0c9a1e7b3d2468
                items:
                - tent
                revision: 2
                upper_bound: 90
                value: 90
                weight: 7.5
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /knapsacks/{name}/solution.csv:
    get:
      tags:
      - selection
      summary: Read the selected items as a table
      operationId: get_solution_csv_in_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      responses:
        '200':
          description: A file that `POST /import` takes
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            text/csv:
              schema:
                type: string
              example: |
                id,weight,value,pinned,meta
                tent,7.5,90,false,
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /knapsacks/{name}/stats:
    get:
      tags:
      - selection
      summary: Read how much the selection has changed
      operationId: get_stats_in_knapsack
      parameters:
      - name: name
        in: path
        description: The knapsack's name.
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9_-]{1,64}$
        example: trip
      responses:
        '200':
          description: The counts
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Stats'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /limits:
    get:
      tags:
      - settings
      summary: List the limits and minimums, with their use and their price
      description: They are `capacity`, each limit or minimum with an exact name, and each name that an item uses under a pattern.
      operationId: list_limits
      parameters:
      - name: limit
        in: query
        description: The most limits in the page.
        required: false
        schema:
          type: integer
          format: int64
          default: 1000
          maximum: 10000
          minimum: 1
      - name: after
        in: query
        description: Start past this name.
        required: false
        schema:
          type: string
      - name: order
        in: query
        description: '`fullest` gives one page, by `used` / `limit` and then by price. Not with `after`.'
        required: false
        schema:
          type: string
          enum:
          - name
          - fullest
      responses:
        '200':
          description: A page
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitPage'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /metrics:
    get:
      tags:
      - server
      summary: Read the metrics
      operationId: get_metrics
      responses:
        '200':
          description: Prometheus text
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            text/plain:
              schema:
                type: string
              example: |
                steadypack_amortized_recourse{knapsack="default"} 1.5
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /openapi.yaml:
    get:
      tags:
      - server
      summary: Read this document
      operationId: get_spec
      responses:
        '200':
          description: OpenAPI 3.1
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/yaml: {}
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - {}
  /optimize:
    post:
      tags:
      - selection
      summary: Move to the best selection
      description: |-
        Only under the `sticky` policy. It counts eviction costs. `optimal` is false if the search ended
        without a proof: at its `gap`, held back by `max_evictions`, out of work, or as the server stopped.
      operationId: optimize
      parameters:
      - name: gap
        in: query
        description: Stop once the value is proven within this share of the optimum.
        required: false
        schema:
          type: number
          format: double
          minimum: 0
          exclusiveMaximum: 1
        example: 0.01
      - name: max_evictions
        in: query
        description: Evict at most so many, or as few as the rules force. The setting of this name does not count here.
        required: false
        schema:
          type: integer
          minimum: 0
      - name: dry_run
        in: query
        description: Answer as the write would, and keep nothing.
        required: false
        schema:
          type: boolean
      - name: If-Match
        in: header
        description: Write only if the knapsack is at this revision or cursor, such as `"7"`. With `*`, only if the item or knapsack exists.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: If-None-Match
        in: header
        description: With `*`, write only if the item or knapsack does not exist.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: Idempotency-Key
        in: header
        description: 'Make the write once. For 15 minutes a repeat gets the first answer, with `Idempotent-Replayed: true`.'
        required: false
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
      responses:
        '200':
          description: What changed, if anything
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Change'
        '409':
          description: The policy is not `sticky`
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '412':
          description: A condition, such as `If-Match`, does not hold
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /plan:
    get:
      tags:
      - files
      summary: Download every item, with Funded and Why
      description: Each key of `meta` is a column.
      operationId: get_plan
      parameters:
      - name: output
        in: query
        description: The kind of answer.
        required: false
        schema:
          type: string
          enum:
          - xlsx
          - csv
          - json
      - name: if_funded
        in: query
        description: Also work out what funding each unfunded item would change, as `steadypack plan` does.
        required: false
        schema:
          type: boolean
      - name: rows
        in: query
        description: With `output=json`, answer only the first so many rows.
        required: false
        schema:
          type: integer
          minimum: 0
      - name: as_before
        in: query
        description: 'Go by the last import, as `sheet` has it: its headers, or for a file its options.'
        required: false
        schema:
          type: boolean
      - name: id_column
        in: query
        description: The header of the ids, in place of `id`.
        required: false
        schema:
          type: string
      - name: weight_column
        in: query
        description: The header of the weights.
        required: false
        schema:
          type: string
      - name: value_column
        in: query
        description: The header of the values. The reasons use it too.
        required: false
        schema:
          type: string
      responses:
        '200':
          description: The plan, as xlsx, CSV or JSON
          headers:
            Content-Disposition:
              $ref: '#/components/headers/Content-Disposition'
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
                description: A workbook, CSV, JSON, or a Pabulib or benchmark file.
            text/csv:
              schema:
                type: string
            application/json:
              schema:
                $ref: '#/components/schemas/Plan'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    post:
      tags:
      - files
      summary: Get a file back, with Funded and Why beside its own rows
      description: |-
        Send the file and the options that were imported. The costs and values are the live ones, and the
        live items that the file lacks follow its rows, so that the funded rows add up. Nothing is written.
      operationId: annotate_file
      parameters:
      - name: output
        in: query
        description: The kind of answer.
        required: false
        schema:
          type: string
          enum:
          - xlsx
          - csv
          - json
      - name: if_funded
        in: query
        description: Also work out what funding each unfunded item would change, as `steadypack plan` does.
        required: false
        schema:
          type: boolean
      - name: rows
        in: query
        description: With `output=json`, answer only the first so many rows.
        required: false
        schema:
          type: integer
          minimum: 0
      - name: as_before
        in: query
        description: 'Go by the last import, as `sheet` has it: its headers, or for a file its options.'
        required: false
        schema:
          type: boolean
      - name: format
        in: query
        description: csv, tsv, xlsx, xls, ods, json, jsonl, pisinger, kplib, jooken, pabulib or orlib.
        required: false
        schema:
          type: string
      - name: encoding
        in: query
        description: Such as utf-8 or windows-1250.
        required: false
        schema:
          type: string
      - name: decimal
        in: query
        description: 'The decimal mark of a number such as 1,234: point or comma.'
        required: false
        schema:
          type: string
      - name: totals
        in: query
        description: first or last (that row holds totals), or none (every row is an item).
        required: false
        schema:
          type: string
      - name: sheet
        in: query
        description: A workbook's sheet, by name or position; a JSON file's list; or an OR-Library file's problem.
        required: false
        schema:
          type: string
      - name: id_column
        in: query
        description: The header of the ids, or "" to number the items.
        required: false
        schema:
          type: string
      - name: weight_column
        in: query
        description: The header of the weights, or costs.
        required: false
        schema:
          type: string
      - name: value_column
        in: query
        description: The header of the values.
        required: false
        schema:
          type: string
      - name: pinned_column
        in: query
        description: The header of the pins.
        required: false
        schema:
          type: string
      - name: eviction_cost_column
        in: query
        description: The header of what it costs to drop an item once it is selected.
        required: false
        schema:
          type: string
      - name: expires_at_column
        in: query
        description: The header of the times of expiry, which only a server acts on.
        required: false
        schema:
          type: string
      - name: value_times_cost
        in: query
        description: Each value is a return on its cost, such as 20%, so multiply the two.
        required: false
        schema:
          type: boolean
      - name: no_header
        in: query
        description: The file has no header, so name its columns by position, from 1.
        required: false
        schema:
          type: boolean
      - name: skip_bad_rows
        in: query
        description: Leave out the rows that cannot be read, and say which.
        required: false
        schema:
          type: boolean
      - name: allow_missing_requirements
        in: query
        description: Keep a row that needs one which the file lacks. It is not selected without that.
        required: false
        schema:
          type: boolean
      - name: per
        in: query
        description: A budget for each value of a column, such as district=40000, district=25% or district/North=55000.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: min_per
        in: query
        description: The least to spend on each value of a column, such as district=10%.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: at_most
        in: query
        description: At most so many items for each value of a column, such as club=3 or role/keeper=2.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: at_least
        in: query
        description: At least so many items for each value of a column.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: exactly
        in: query
        description: Exactly so many items for each value of a column.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: one_of
        in: query
        description: At most one of the items that share a value in this column.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: max_count
        in: query
        description: At most this many items.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 0
      - name: min_count
        in: query
        description: At least this many items.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 0
      - name: minimum
        in: query
        description: The least total of the column NAME, such as jobs=40, or cost=95% of the budget.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: limit
        in: query
        description: A limit on the total of the column NAME, such as hours=500; or one group's own budget, such as district/North=55000.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: uses
        in: query
        description: Count a column against the limit NAME, which is by default the column's own.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: requires_column
        in: query
        description: The column that lists the ids or names which an item needs, split by ; or ,.
        required: false
        schema:
          type: string
      - name: excluded_column
        in: query
        description: The column in which a yes rules an item out.
        required: false
        schema:
          type: string
      - name: eligible_column
        in: query
        description: The column in which a no rules an item out.
        required: false
        schema:
          type: string
      - name: split_groups
        in: query
        description: A rule's column whose cells may list several groups, such as "parks, culture" or PF/C.
        required: false
        schema:
          type: string
      - name: file_rules
        in: query
        description: Apply the rules that a Pabulib file states, as plan always does.
        required: false
        schema:
          type: boolean
      requestBody:
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
              description: A workbook, CSV, JSON, or a Pabulib or benchmark file.
        required: true
      responses:
        '200':
          description: The plan, as xlsx, CSV or JSON
          headers:
            Content-Disposition:
              $ref: '#/components/headers/Content-Disposition'
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
                description: A workbook, CSV, JSON, or a Pabulib or benchmark file.
            text/csv:
              schema:
                type: string
            application/json:
              schema:
                $ref: '#/components/schemas/Plan'
        '422':
          description: The file is wrong or ambiguous
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /plan/why:
    get:
      tags:
      - files
      summary: Say why an item is in or out, and what funding it would change
      description: It searches a copy of the knapsack, and writes nothing.
      operationId: explain_item
      parameters:
      - name: id
        in: query
        description: A live item.
        required: true
        schema:
          type: string
      - name: value_column
        in: query
        description: What to call the values, such as `votes`.
        required: false
        schema:
          type: string
      - name: name_column
        in: query
        description: The key of `meta` that holds an item's name.
        required: false
        schema:
          type: string
      - name: as_before
        in: query
        description: Take those two from the last import, where they are not given.
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: The item's row of the plan
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Explanation'
        '404':
          description: No such item is live
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /readyz:
    get:
      tags:
      - server
      summary: Check that it can serve
      operationId: is_ready
      responses:
        '200':
          description: Ready
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
        '503':
          description: It is loading, or the database does not answer or is read-only
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - {}
  /rebalance:
    post:
      tags:
      - selection
      summary: Gain value within a budget of changes
      description: Only under the `sticky` policy. It never loses value.
      operationId: rebalance
      parameters:
      - name: max_changes
        in: query
        description: The most items that may enter or leave.
        required: true
        schema:
          type: integer
          minimum: 0
        example: 10
      - name: dry_run
        in: query
        description: Answer as the write would, and keep nothing.
        required: false
        schema:
          type: boolean
      - name: If-Match
        in: header
        description: Write only if the knapsack is at this revision or cursor, such as `"7"`. With `*`, only if the item or knapsack exists.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: If-None-Match
        in: header
        description: With `*`, write only if the item or knapsack does not exist.
        required: false
        schema:
          type: string
          pattern: ^(\*|(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?(, *(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?)*)$
      - name: Idempotency-Key
        in: header
        description: 'Make the write once. For 15 minutes a repeat gets the first answer, with `Idempotent-Replayed: true`.'
        required: false
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
      responses:
        '200':
          description: What was gained, if anything
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Idempotent-Replayed:
              $ref: '#/components/headers/Idempotent-Replayed'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Change'
        '409':
          description: The policy is not `sticky`
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '412':
          description: A condition, such as `If-Match`, does not hold
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /solution:
    get:
      tags:
      - selection
      summary: Read the selection
      operationId: get_solution
      parameters:
      - name: items
        in: query
        description: '`false` leaves out the ids, and then the answer never waits for a write.'
        required: false
        schema:
          type: boolean
          default: true
      responses:
        '200':
          description: The selection
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Solution'
              example:
                capacity: 10
                certified_ratio: 1.0
                count: 1
                cursor: 2-5f0c9a1e7b3d2468
                items:
                - tent
                revision: 2
                upper_bound: 90
                value: 90
                weight: 7.5
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /solution.csv:
    get:
      tags:
      - selection
      summary: Read the selected items as a table
      operationId: get_solution_csv
      responses:
        '200':
          description: A file that `POST /import` takes
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            text/csv:
              schema:
                type: string
              example: |
                id,weight,value,pinned,meta
                tent,7.5,90,false,
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /stats:
    get:
      tags:
      - selection
      summary: Read how much the selection has changed
      operationId: get_stats
      responses:
        '200':
          description: The counts
          headers:
            ETag:
              $ref: '#/components/headers/ETag'
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Stats'
        default:
          description: Any other problem
          headers:
            Idempotency-Key-Lifetime:
              $ref: '#/components/headers/Idempotency-Key-Lifetime'
            Retry-After:
              $ref: '#/components/headers/Retry-After'
            WWW-Authenticate:
              $ref: '#/components/headers/WWW-Authenticate'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
components:
  schemas:
    Amount:
      oneOf:
      - type: number
        minimum: 0
      - type: string
        pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?$
      description: An exact decimal with 12 places. A weight, value or capacity is 0, or from 1e-12 to 1e18. Requests may send a numeric string; answers hold numbers.
      examples:
      - 7.5
    Amounts:
      type: object
      description: Amounts, by the name of a limit or a minimum.
      additionalProperties:
        $ref: '#/components/schemas/Amount'
      examples:
      - cpu: 4
    Batch:
      type: object
      required:
      - ops
      properties:
        ops:
          type: array
          items:
            $ref: '#/components/schemas/Operation'
          description: Applied in order.
      additionalProperties: false
    Change:
      type: object
      description: What a write did to the selection.
      required:
      - revision
      - added
      - removed
      - recourse
      - evictions
      - cursor
      - solution
      properties:
        revision:
          type: integer
          format: int64
          description: It rises by one with each write that changes anything.
          minimum: 0
        id:
          type: string
          description: The item, in a write of one item.
        added:
          type: array
          items:
            type: string
          description: The items that entered the selection.
        removed:
          type: array
          items:
            type: string
          description: The items that left it, deleted ones included.
        recourse:
          type: integer
          description: How many entered or left.
          minimum: 0
        evictions:
          type: integer
          description: How many of the removed are still live.
          minimum: 0
        evicted:
          type: array
          items:
            type: string
          description: Those items. A change that was made before release 0.4.0 lacks this.
        selected:
          type: boolean
          description: 'In a write of one item: whether it is selected afterwards.'
        reason:
          type: string
          description: 'In a write of one item that is live afterwards: why it is in or out, as a read of it says.'
        expired:
          type: array
          items:
            type: string
          description: 'In an expiry: the items that were deleted, whether or not they were selected.'
        optimal:
          type: boolean
          description: |-
            In a write that optimizes: whether it is proven that no selection is better, and that all
            the minimums are met or no selection meets them all.
        conflict:
          $ref: '#/components/schemas/Conflict'
          description: 'In a write that optimizes: why no selection meets all the minimums, if that is so.'
        cursor:
          type: string
          description: Names this revision of this history.
        solution:
          $ref: '#/components/schemas/Summary'
      examples:
      - added:
        - tent
        cursor: 2-5f0c9a1e7b3d2468
        evicted:
        - stove
        evictions: 1
        id: tent
        reason: selected
        recourse: 2
        removed:
        - stove
        revision: 2
        selected: true
        solution:
          capacity: 10
          certified_ratio: 1.0
          count: 1
          upper_bound: 90
          value: 90
          weight: 7.5
    ChangePage:
      type: object
      required:
      - changes
      - revision
      - cursor
      properties:
        changes:
          type: array
          items:
            $ref: '#/components/schemas/Change'
          description: In order, with no gaps.
        revision:
          type: integer
          format: int64
          description: The latest revision. If the last change is older, there are more.
          minimum: 0
        cursor:
          type: string
          description: Where this page ends, and the next poll starts.
    Code:
      type: string
      description: What went wrong. Codes never change their meaning, and later releases may add more.
      enum:
      - invalid_json
      - invalid_parameter
      - incomplete_body
      - unauthorized
      - read_only_token
      - out_of_scope
      - foreign_host
      - foreign_origin
      - unknown_route
      - unknown_knapsack
      - unknown_item
      - method_not_allowed
      - request_timeout
      - item_exists
      - knapsack_exists
      - default_is_permanent
      - pins_exceed_capacity
      - pins_exceed_limit
      - rebalance_needs_sticky
      - limits_need_sticky
      - limit_in_use
      - too_many_limits
      - too_many_items
      - too_many_knapsacks
      - history_gone
      - stale_revision
      - already_exists
      - does_not_exist
      - not_selected
      - body_too_large
      - batch_too_large
      - invalid_field
      - invalid_file
      - unknown_limit
      - key_reused
      - meta_too_large
      - queue_full
      - too_many_uploads
      - too_many_keys
      - too_many_feeds
      - too_many_connections
      - internal
      - store_refused
      - not_ready
      - shutting_down
      - store_unavailable
      - outcome_unknown
    ColumnNames:
      type: object
      description: The header, or JSON key, of each role.
      properties:
        id:
          type:
          - string
          - 'null'
          description: Without one, the items are numbered.
        weight:
          type:
          - string
          - 'null'
          description: A benchmark file has no headers.
        value:
          type:
          - string
          - 'null'
          description: Likewise.
        pinned:
          type:
          - string
          - 'null'
          description: Without one, the file does not say what is pinned.
        name:
          type: string
          description: What people call the items, where their ids are codes.
        requires:
          type: string
          description: What each item needs.
        excluded:
          type: string
          description: That in which a yes rules an item out.
        eligible:
          type: string
          description: That in which a no does.
    Config:
      type: object
      description: A knapsack's capacity and limits, and how it chooses.
      required:
      - capacity
      - epsilon
      - policy
      - seed
      - fill
      properties:
        capacity:
          type: number
        epsilon:
          type: number
        policy:
          $ref: '#/components/schemas/Policy'
        seed:
          type: integer
          format: int64
          minimum: 0
        fill:
          type: boolean
        max_evictions:
          type: integer
          minimum: 0
        preempt_ratio:
          type: number
        limits:
          type: object
          description: |-
            Always in `GET /config`. A knapsack's own route leaves them out if there are none, and the
            list of knapsacks never has them.
          additionalProperties:
            type: number
        minimums:
          type: object
          description: They are left out if there are none, and wherever the limits are not asked for.
          additionalProperties:
            type: number
        measures:
          type: object
          description: How items use each name or pattern. The list of knapsacks never has them.
          additionalProperties:
            $ref: '#/components/schemas/Measure'
          propertyNames:
            type: string
        sheet:
          description: |-
            The options of the last import as they were given, and the headers that it read. The list
            of knapsacks never has it.
      examples:
      - capacity: 10
        epsilon: 0.05
        fill: false
        limits: {}
        policy: transport
        seed: 0
    ConfigPatch:
      type: object
      description: Some of the settings. `null` clears `max_evictions`, `preempt_ratio` or `sheet`.
      properties:
        capacity:
          oneOf:
          - $ref: '#/components/schemas/Amount'
          - type: 'null'
        epsilon:
          type:
          - number
          - 'null'
          format: double
          description: The share of the optimum that may be given up for stability. `transport` needs at least 0.01.
          maximum: 0.5
          minimum: 0.001
        policy:
          oneOf:
          - $ref: '#/components/schemas/Policy'
          - type: 'null'
        seed:
          type:
          - integer
          - 'null'
          format: int64
          maximum: 9007199254740991
          minimum: 0
        fill:
          type:
          - boolean
          - 'null'
          description: Leave no valuable item waiting that would fit.
        max_evictions:
          type:
          - integer
          - 'null'
          format: int64
          description: A write evicts at most so many, or as few as the rules force. It needs the `sticky` policy.
          minimum: 0
        preempt_ratio:
          type:
          - number
          - 'null'
          format: double
          description: No item waits behind items that are together worth this many times less. It needs the `sticky` policy.
          exclusiveMinimum: 1
        limits:
          oneOf:
          - $ref: '#/components/schemas/LimitsPatch'
            description: They need the `sticky` policy.
          - type: 'null'
        minimums:
          oneOf:
          - $ref: '#/components/schemas/LimitsPatch'
            description: The least that the selection should use of each name. They need the `sticky` policy.
          - type: 'null'
        measures:
          oneOf:
          - $ref: '#/components/schemas/MeasuresPatch'
          - type: 'null'
        sheet:
          description: It replaces the note of how the last file was read.
      additionalProperties: false
    Conflict:
      type: object
      description: Rules that cannot hold together, though without any one of them the rest could. Each list is in order.
      required:
      - minimums
      - limits
      - pins
      properties:
        minimums:
          type: array
          items:
            type: string
        limits:
          type: array
          items:
            type: string
          description: '`capacity` counts as a limit.'
        pins:
          type: array
          items:
            type: string
    Explanation:
      allOf:
      - $ref: '#/components/schemas/PlanRow'
      - type: object
        properties:
          note:
            type: string
            description: Says so if the list is too long to work out `if_funded`.
    Health:
      type: object
      required:
      - status
      properties:
        status:
          type: string
          example: ok
    Id:
      oneOf:
      - type: string
        maxLength: 256
        minLength: 1
        pattern: ^[^\x00-\x1f\x7f-\x9f]+$
      - type: integer
      description: 1 to 256 bytes without control characters. Requests may send an integer, which stands for its digits; answers hold strings.
      examples:
      - tent
    ImportIds:
      type: object
      description: Each list is in byte order.
      required:
      - added
      - changed
      - deleted
      properties:
        added:
          type: array
          items:
            type: string
        changed:
          type: array
          items:
            type: string
        deleted:
          type: array
          items:
            type: string
        absent:
          type: array
          items:
            type: string
          description: The live items that the file lacks, and that would stay.
    ImportPlan:
      allOf:
      - $ref: '#/components/schemas/Plan'
      - type: object
        required:
        - absent
        - evicted
        - changed
        properties:
          absent:
            type: array
            items:
              $ref: '#/components/schemas/PlanRow'
            description: The live items that the file lacks, and that would stay.
          evicted:
            type: array
            items:
              $ref: '#/components/schemas/PlanRow'
          changed:
            type: array
            items:
              type: object
              required:
              - id
              - name
              - cells
              properties:
                id:
                  type: string
                name:
                  type: string
                cells:
                  type: array
                  items:
                    type: object
                    description: As a download would show it.
                    required:
                    - column
                    - old
                    - new
                    properties:
                      column:
                        type: string
                      old:
                        type: string
                      new:
                        type: string
      description: Each list is cut to `rows` entries.
    ImportTally:
      type: object
      required:
      - rows
      - added
      - changed
      - unchanged
      - deleted
      - skipped
      - columns
      - sheet
      properties:
        rows:
          type: integer
          description: The items of the file. Each was added, changed or unchanged.
          minimum: 0
        added:
          type: integer
          minimum: 0
        changed:
          type: integer
          minimum: 0
        unchanged:
          type: integer
          minimum: 0
        deleted:
          type: integer
          minimum: 0
        skipped:
          type: integer
          description: 'The other rows: totals, headings, footnotes and, on request, bad rows.'
          minimum: 0
        columns:
          $ref: '#/components/schemas/ColumnNames'
        sheet:
          type:
          - string
          - 'null'
        ids:
          $ref: '#/components/schemas/ImportIds'
    Imported:
      allOf:
      - $ref: '#/components/schemas/Change'
      - type: object
        description: It is not in the feed.
        required:
        - import
        properties:
          import:
            $ref: '#/components/schemas/ImportTally'
          plan:
            $ref: '#/components/schemas/ImportPlan'
            description: Only with `rows`.
          notes:
            type: array
            items:
              type: string
            description: What the reader decided, for people.
      description: A change, and what the import did to make it.
    Inspection:
      type: object
      description: The top of a file.
      required:
      - sheets
      - sheet
      - header
      - rows
      - columns
      - capacity
      - has_rules
      properties:
        sheets:
          type: array
          items:
            type: string
          description: A workbook's visible sheets.
        sheet:
          type:
          - string
          - 'null'
          description: The one that would be read.
        header:
          type: array
          items:
            type: string
          description: A name for each column, as the options take it.
        rows:
          type: array
          items:
            type: array
            items:
              type: string
          description: The first 20, each as long as the header.
        columns:
          $ref: '#/components/schemas/ColumnNames'
          description: The columns to try. Pass them to the import, which on its own numbers the items more often.
        capacity:
          oneOf:
          - type: number
            description: The file's own.
          - type: 'null'
        has_rules:
          type: boolean
          description: Whether `file_rules` has anything to apply.
    Item:
      type: object
      description: A live item.
      required:
      - id
      - weight
      - value
      - pinned
      - selected
      - reason
      properties:
        id:
          type: string
        weight:
          type: number
        value:
          type: number
        pinned:
          type: boolean
        excluded:
          type: boolean
          description: Left out unless it is true.
        meta: {}
        uses:
          type: object
          additionalProperties:
            type: number
        requires:
          type: array
          items:
            type: string
        eviction_cost:
          type: number
        expires_at:
          $ref: '#/components/schemas/Time'
        selected:
          type: boolean
        reason:
          type: string
          description: |-
            Why it is in or out: `selected`, `pinned`, `excluded`, `too_heavy`, `no_value`, `outcompeted`,
            `missing_requirement` (something that it requires, directly or not, is excluded or not live), or
            `held_back` (it would fit, and stays out so that the selection stays still).
        blocked_by:
          type: array
          items:
            type: string
          description: The limits, `capacity` among them, that have no room for it. Left out if there are none.
      examples:
      - blocked_by:
        - capacity
        id: stove
        pinned: false
        reason: outcompeted
        selected: false
        value: 20
        weight: 6
    ItemPage:
      type: object
      required:
      - items
      - next
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/Item'
        next:
          type:
          - string
          - 'null'
          description: The `after` of the next page, or null on the last.
    ItemPatch:
      type: object
      description: The fields to change. The others stay as they are, and `null` clears one.
      properties:
        weight:
          $ref: '#/components/schemas/Amount'
        value:
          $ref: '#/components/schemas/Amount'
        add_value:
          $ref: '#/components/schemas/SignedAmount'
          description: Added to the value, which stops at 0. Not with `value`.
        pinned:
          type:
          - boolean
          - 'null'
        excluded:
          type:
          - boolean
          - 'null'
        meta: {}
        uses:
          oneOf:
          - $ref: '#/components/schemas/Amounts'
            description: They replace all that the item used.
          - type: 'null'
        requires:
          type:
          - array
          - 'null'
          items:
            $ref: '#/components/schemas/Id'
          description: They replace all that the item required.
          maxItems: 256
        eviction_cost:
          oneOf:
          - $ref: '#/components/schemas/Amount'
          - type: 'null'
        ttl:
          oneOf:
          - $ref: '#/components/schemas/Ttl'
          - type: 'null'
        expires_at:
          oneOf:
          - $ref: '#/components/schemas/Time'
            description: A `ttl` overrides it.
          - type: 'null'
      additionalProperties: false
    Knapsack:
      type: object
      description: A knapsack, without its items.
      required:
      - name
      - revision
      - cursor
      - config
      - solution
      - stats
      properties:
        name:
          type: string
        revision:
          type: integer
          format: int64
          minimum: 0
        cursor:
          type: string
          description: Names this revision of this history.
        config:
          $ref: '#/components/schemas/Config'
        solution:
          $ref: '#/components/schemas/Summary'
        stats:
          $ref: '#/components/schemas/Stats'
    KnapsackList:
      type: object
      required:
      - knapsacks
      properties:
        knapsacks:
          type: array
          items:
            $ref: '#/components/schemas/Knapsack'
          description: In order of name.
    LimitPage:
      type: object
      required:
      - limits
      - next
      properties:
        limits:
          type: array
          items:
            $ref: '#/components/schemas/Usage'
        next:
          type:
          - string
          - 'null'
          description: The `after` of the next page, or null on the last.
    LimitsPatch:
      type: object
      description: Limits or minimums to set, and with `null` to remove. Names are as ids are, and `capacity` is reserved. `prefix/*` gives each name under that prefix one of its own.
      additionalProperties:
        oneOf:
        - $ref: '#/components/schemas/Amount'
        - type: 'null'
      examples:
      - cpu: 4
    Measure:
      type: object
      description: |-
        The way in which items use a name. An item uses its weight, unless there is one of `sum`, `count`
        and `value`. A column is a key of the item's `meta`.
      properties:
        by:
          type:
          - string
          - 'null'
          description: The column that names the item's group. The measure's own name is then a pattern.
        sum:
          type:
          - string
          - 'null'
          description: The item uses its cell in this column.
        count:
          type: boolean
          description: The item uses 1.
        value:
          type: boolean
          description: The item uses its value.
        split:
          type: boolean
          description: 'With `by`: the cell may list several groups, and the item uses as much of each.'
      additionalProperties: false
    MeasuresPatch:
      type: object
      description: Measures to set, and with `null` to remove, by the name or pattern that each feeds.
      additionalProperties:
        oneOf:
        - $ref: '#/components/schemas/Measure'
        - type: 'null'
      examples:
      - district/*:
          by: district
    NewItem:
      type: object
      description: An item, as a client or a file gives it.
      required:
      - weight
      - value
      properties:
        id:
          oneOf:
          - $ref: '#/components/schemas/Id'
          - type: 'null'
        weight:
          $ref: '#/components/schemas/Amount'
        value:
          $ref: '#/components/schemas/Amount'
        pinned:
          type: boolean
          description: A pinned item is always selected, and comes off the capacity and the limits first.
        excluded:
          type: boolean
          description: An excluded item is listed and never selected. It cannot be pinned.
        meta:
          description: Any JSON. It is kept and returned, and only the knapsack's measures read it.
        uses:
          oneOf:
          - $ref: '#/components/schemas/Amounts'
            description: |-
              What it takes of the knapsack's limits, or gives to its minimums. Where it has the cells that
              a measure reads, the measure wins.
          - type: 'null'
        requires:
          type:
          - array
          - 'null'
          items:
            $ref: '#/components/schemas/Id'
          description: Under `sticky`, the items that must all be selected if it is. They need not be live yet.
          maxItems: 256
        eviction_cost:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: Under `sticky`, it counts as worth this much more while it is selected.
          - type: 'null'
        ttl:
          oneOf:
          - $ref: '#/components/schemas/Ttl'
          - type: 'null'
        expires_at:
          oneOf:
          - $ref: '#/components/schemas/Time'
            description: When the server deletes it. A `ttl` overrides this.
          - type: 'null'
      additionalProperties: false
    NewKnapsack:
      allOf:
      - $ref: '#/components/schemas/ConfigPatch'
      - type: object
        required:
        - capacity
        properties:
          capacity:
            $ref: '#/components/schemas/Amount'
      description: Settings, with at least the capacity.
    Operation:
      oneOf:
      - type: object
        description: Adds an item, or replaces the one with its id.
        required:
        - weight
        - value
        - op
        - id
        properties:
          id:
            $ref: '#/components/schemas/Id'
          weight:
            $ref: '#/components/schemas/Amount'
          value:
            $ref: '#/components/schemas/Amount'
          pinned:
            type: boolean
            description: A pinned item is always selected, and comes off the capacity and the limits first.
          excluded:
            type: boolean
            description: An excluded item is listed and never selected. It cannot be pinned.
          meta:
            description: Any JSON. It is kept and returned, and only the knapsack's measures read it.
          uses:
            oneOf:
            - $ref: '#/components/schemas/Amounts'
              description: |-
                What it takes of the knapsack's limits, or gives to its minimums. Where it has the cells that
                a measure reads, the measure wins.
            - type: 'null'
          requires:
            type:
            - array
            - 'null'
            items:
              $ref: '#/components/schemas/Id'
            description: Under `sticky`, the items that must all be selected if it is. They need not be live yet.
            maxItems: 256
          eviction_cost:
            oneOf:
            - $ref: '#/components/schemas/Amount'
              description: Under `sticky`, it counts as worth this much more while it is selected.
            - type: 'null'
          ttl:
            oneOf:
            - $ref: '#/components/schemas/Ttl'
            - type: 'null'
          expires_at:
            oneOf:
            - $ref: '#/components/schemas/Time'
              description: When the server deletes it. A `ttl` overrides this.
            - type: 'null'
          op:
            type: string
            enum:
            - put
        additionalProperties: false
      - type: object
        description: Changes some of an item's fields, as `PATCH /items/{id}` does.
        required:
        - op
        - id
        properties:
          weight:
            $ref: '#/components/schemas/Amount'
          value:
            $ref: '#/components/schemas/Amount'
          add_value:
            $ref: '#/components/schemas/SignedAmount'
            description: Added to the value, which stops at 0. Not with `value`.
          pinned:
            type:
            - boolean
            - 'null'
          excluded:
            type:
            - boolean
            - 'null'
          meta: {}
          uses:
            oneOf:
            - $ref: '#/components/schemas/Amounts'
              description: They replace all that the item used.
            - type: 'null'
          requires:
            type:
            - array
            - 'null'
            items:
              $ref: '#/components/schemas/Id'
            description: They replace all that the item required.
            maxItems: 256
          eviction_cost:
            oneOf:
            - $ref: '#/components/schemas/Amount'
            - type: 'null'
          ttl:
            oneOf:
            - $ref: '#/components/schemas/Ttl'
            - type: 'null'
          expires_at:
            oneOf:
            - $ref: '#/components/schemas/Time'
              description: A `ttl` overrides it.
            - type: 'null'
          op:
            type: string
            enum:
            - patch
          id:
            $ref: '#/components/schemas/Id'
          create:
            type: boolean
            description: Create the item if it is not live. That takes a `weight`.
          if_present:
            type: boolean
            description: Do nothing if it is not live.
          if_selected:
            type: boolean
            description: Refuse the batch unless the item is selected when that begins.
        additionalProperties: false
      - type: object
        description: Deletes a live item.
        required:
        - op
        - id
        properties:
          op:
            type: string
            enum:
            - delete
          id:
            $ref: '#/components/schemas/Id'
          if_present:
            type: boolean
            description: Do nothing if it is not live.
        additionalProperties: false
    Plan:
      type: object
      description: A plan's rows, with its totals and rules as of the same revision.
      required:
      - rows
      - more
      - solution
      - items
      - limits
      properties:
        rows:
          type: array
          items:
            $ref: '#/components/schemas/PlanRow'
        more:
          type: integer
          description: How many rows follow these.
          minimum: 0
        solution:
          $ref: '#/components/schemas/Summary'
        items:
          type: integer
          description: How many items are live.
          minimum: 0
        limits:
          type: array
          items:
            $ref: '#/components/schemas/PlanLimit'
          description: The limits and minimums beside the capacity, those that are not met first.
        conflict:
          type: string
          description: If a minimum is not met, why. For people.
        shortfalls:
          type: array
          items:
            type: string
          description: A line for each minimum that is not met. For people.
        name_column:
          type: string
          description: The column that the names are from, where they are not the ids.
        note:
          type: string
          description: What the limit on work left out, for people.
    PlanLimit:
      type: object
      description: How much of a limit or a minimum a plan uses.
      required:
      - name
      - label
      - used
      properties:
        name:
          type: string
        label:
          type: string
          description: What it is a limit on, for people.
        limit:
          type: number
        minimum:
          type: number
        used:
          type: number
    PlanRow:
      type: object
      description: An item, and what was decided of it.
      required:
      - id
      - name
      - weight
      - value
      - funded
      - reason
      - why
      properties:
        id:
          type: string
        name:
          type: string
          description: Its name, or else its id.
        weight:
          type: number
        value:
          type: number
        funded:
          type: boolean
        reason:
          type:
          - string
          - 'null'
          description: As in a read of the item. It is null if the item is not live.
        why:
          type: string
          description: For people. Its wording may change.
        blocked_by:
          type: array
          items:
            type: string
        if_funded:
          type: object
          description: Another plan, as a change of this one. Under `if_funded` it is the best that holds that item.
          required:
          - value
          - added
          - removed
          - optimal
          properties:
            value:
              type: number
            added:
              type: array
              items:
                type: string
            removed:
              type: array
              items:
                type: string
            optimal:
              type: boolean
              description: Whether it is proven that no plan of its kind is better.
    Policy:
      type: string
      enum:
      - transport
      - sticky
    Problem:
      type: object
      description: A refused or failed request.
      required:
      - title
      - status
      - code
      - detail
      properties:
        title:
          type: string
          description: The name of the status.
        status:
          type: integer
          format: int32
          minimum: 0
        code:
          $ref: '#/components/schemas/Code'
        detail:
          type: string
          description: The cause and the remedy, for people.
        revision:
          type: integer
          format: int64
          description: 'With `stale_revision` and `history_gone`: the latest revision.'
          minimum: 0
        oldest_revision:
          type: integer
          format: int64
          description: 'With `history_gone`: the first revision whose change is held.'
          minimum: 0
        name:
          type: string
          description: 'With `pins_exceed_limit`, `unknown_limit` and `limit_in_use`: the limit''s name.'
        pinned:
          type: number
          description: 'With `pins_exceed_capacity` and `pins_exceed_limit`: what the pins would use.'
        limit:
          type: number
          description: 'With those two: the capacity or limit that they would pass.'
      examples:
      - code: invalid_field
        detail: 'weight: -1 is negative; amounts are 0 or more'
        status: 422
        title: Unprocessable Entity
    SignedAmount:
      oneOf:
      - type: number
      - type: string
        pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?$
      description: An amount, or one with a minus sign.
      examples:
      - 1
    Solution:
      type: object
      description: A selection.
      required:
      - revision
      - capacity
      - weight
      - value
      - count
      - upper_bound
      - certified_ratio
      - cursor
      properties:
        revision:
          type: integer
          format: int64
          minimum: 0
        capacity:
          type: number
        weight:
          type: number
        value:
          type: number
        count:
          type: integer
          description: How many items are selected.
          minimum: 0
        upper_bound:
          type: number
          description: Proven to be at least the optimum.
        certified_ratio:
          type: number
          format: double
          description: '`value` / `upper_bound`, or 1 if the bound is 0.'
        unmet:
          type: array
          items:
            type: string
          description: 'The minimums that are not met: the first 100, in order of name.'
        cursor:
          type: string
          description: Names this revision of this history. Follow `/changes` from it.
        items:
          type: array
          items:
            type: string
          description: The selected ids, in byte order.
    Stats:
      type: object
      description: Counts over a knapsack's whole life.
      required:
      - items
      - updates
      - recourse_total
      - evictions_total
      - max_recourse
      - amortized_recourse
      properties:
        items:
          type: integer
          format: int64
          description: How many are live.
          minimum: 0
        updates:
          type: integer
          format: int64
          description: Item operations, settings changes, rebalances and optimizations.
          minimum: 0
        recourse_total:
          type: integer
          format: int64
          minimum: 0
        evictions_total:
          type: integer
          format: int64
          minimum: 0
        max_recourse:
          type: integer
          format: int64
          description: The most in one revision.
          minimum: 0
        amortized_recourse:
          type: number
          format: double
          description: '`recourse_total` / `updates`, or 0.'
      examples:
      - amortized_recourse: 1.5
        evictions_total: 1
        items: 2
        max_recourse: 2
        recourse_total: 3
        updates: 2
    Summary:
      type: object
      description: The totals of a selection.
      required:
      - capacity
      - weight
      - value
      - count
      - upper_bound
      - certified_ratio
      properties:
        capacity:
          type: number
        weight:
          type: number
        value:
          type: number
        count:
          type: integer
          description: How many items are selected.
          minimum: 0
        upper_bound:
          type: number
          description: Proven to be at least the optimum.
        certified_ratio:
          type: number
          format: double
          description: '`value` / `upper_bound`, or 1 if the bound is 0.'
        unmet:
          type: array
          items:
            type: string
          description: 'The minimums that are not met: the first 100, in order of name.'
    Time:
      type: string
      format: date-time
      examples:
      - 2030-01-31T12:00:00Z
    Ttl:
      type: number
      description: Seconds until the server deletes the item.
      examples:
      - 60
      maximum: 1000000000
      exclusiveMinimum: 0
    Usage:
      type: object
      description: A limit or a minimum, and how much of it the selection takes.
      required:
      - name
      - used
      - price
      properties:
        name:
          type: string
        limit:
          type: number
          description: A name that has only a minimum lacks it.
        minimum:
          type: number
        used:
          type: number
        price:
          type: number
          format: double
          description: What one more unit would be worth if items could be taken in part.
  headers:
    Content-Disposition:
      schema:
        type: string
      description: The name under which to save a workbook or a CSV file.
    ETag:
      schema:
        type: string
      description: The knapsack's revision, in quotes.
    Idempotency-Key-Lifetime:
      schema:
        type: string
      description: For how many seconds the answer to an `Idempotency-Key` is kept.
    Idempotent-Replayed:
      schema:
        type: string
      description: '`true` if this is the kept answer to an earlier request with the same key.'
    Retry-After:
      schema:
        type: string
      description: 'With 429 and 503: how many seconds to wait before the next try.'
    WWW-Authenticate:
      schema:
        type: string
      description: 'With 401: `Bearer`.'
  securitySchemes:
    token:
      type: http
      scheme: bearer
security:
- token: []
- {}
