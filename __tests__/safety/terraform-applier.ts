import * as fs from 'node:fs';
import { Deployment } from '../support/deployment';
import type { Applier } from './scenario';

/** Real Terraform and the provider, on a checkout that the applier removes when it is closed. */
export function applierOn(deployment: Deployment): Applier {
  let tools: Awaited<ReturnType<Deployment['stacks']>>;
  return {
    workspace: deployment.workspace,
    async apply(files) {
      tools = await deployment.write(files).stacks();
      let output = '';
      for (const [name, tool] of tools) {
        const outcome = await tool.apply();
        output += `${name}:\n${outcome.output}`;
        if (outcome.code !== 0) return { ok: false, output };
      }
      return { ok: true, output };
    },
    async unsettled() {
      const faults = deployment.workspace.unknownRoutes.map((route) => `the workspace has no route ${route}`);
      for (const [name, tool] of tools) {
        const { code, output } = await tool.plan();
        if (code === 0 && !output.includes('Warning:')) continue;
        faults.push(`the next plan of ${name} is not empty, or warns:\n${output.slice(-2500)}`);
      }
      return faults;
    },
    close: () => fs.rmSync(deployment.root, { recursive: true, force: true }),
  };
}

export const terraformApplier = async () => applierOn(await Deployment.start());
