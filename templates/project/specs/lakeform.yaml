# The project file. Every other YAML file below this folder is a spec.
version: 1
name: my_project

# Lakeform keeps its record of each apply in this workspace folder. By default it is below /Shared, which is open to all.
# folder: /Platform/my_project/${env}

# Each environment is a Terraform stack, and gives the variables their values.
environments:
  dev:
    protect: false # data may be deleted here without a drop entry
    vars:
      catalog: my_project_dev
  prod:
    # State is a local file until you name a backend. CI needs one in every environment.
    # backend:
    #   s3: {bucket: my-terraform-state, key: my_project/prod.tfstate, region: eu-west-1}
    vars:
      catalog: my_project_prod
