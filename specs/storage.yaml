storage_credentials:
  pedal_${env}:
    owner: data-platform
    aws_role: arn:aws:iam::123456789012:role/pedal-${env}

external_locations:
  pedal_${env}_landing:
    owner: data-platform
    url: s3://pedal-${env}/landing
    credential: pedal_${env}
