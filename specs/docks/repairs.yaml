scope: ${catalog}.docks

tables:
  repairs:
    description: What a mechanic found and did
    columns:
      - {name: repair_id, type: bigint}
      - {name: notes, type: string}
    primary_key: [repair_id]

  reports:
    description: Faults that riders report
    columns:
      - {name: report_id, type: bigint}
      - {name: email, type: string, tags: {"${catalog}_contact": email}}
    primary_key: [report_id]

column_masks:
  hidden:
    type: string
    unmasked: [loader]
    method: redact

governed_tags:
  # A governed tag belongs to the account, so each environment has its own.
  ${catalog}_contact: {values: [email]}

policies:
  hide_emails:
    description: Only support sees who reported a fault
    on: ${catalog}
    mask: hidden
    columns: ${catalog}_contact=email
    except: support

quality_checks:
  repairs:
    checks:
      - criticality: warn
        check: {function: is_not_null_and_not_empty, arguments: {column: notes}}

vector_endpoints:
  pedal-${env}:

vector_indexes:
  similar_repairs:
    endpoint: pedal-${env}
    source: repairs
    text: notes
    model: databricks-gte-large-en
