import { App } from 'cdktf';
import { stacksFromSpecs } from '../index';

// What `cdktf synth` runs, without the compiling of main.ts.
const [specs, outdir] = process.argv.slice(2);
const app = new App({ outdir });
stacksFromSpecs(app, { specs });
app.synth();
