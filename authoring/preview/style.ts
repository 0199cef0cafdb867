import { Markup } from './html';

/** The style sheet. A page shows while the radio button of its tab is checked, so the tabs need no script. */
export const STYLE = new Markup(`
* { box-sizing: border-box; }
body { margin: 0; background: var(--canvas, #f5f6f8); color: #1b2230; font: 13px/1.4 Arial, sans-serif; }
header, .board, footer { width: 1240px; margin: 0 auto; }
header { display: flex; align-items: center; gap: 12px; padding: 14px 0 6px; color: var(--font, inherit); }
header h1 { margin: 0; font-size: 20px; overflow-wrap: anywhere; }
header p { flex: none; margin: 0 0 0 auto; padding: 5px 10px; border-radius: 6px; background: #ffe9bd; color: #5e3500; }
.board { display: flex; gap: 12px; align-items: flex-start; padding-bottom: 20px; }
aside { flex: none; display: grid; gap: 8px; }
h2 { margin: 0; padding: 9px 0 8px; font-size: 13px; color: var(--font, inherit); }
main { flex: 1; min-width: 0; display: flex; flex-wrap: wrap; column-gap: 20px; }
main > input { position: absolute; opacity: 0; }
main > label { padding: 9px 0 6px; border-bottom: 2px solid transparent; color: var(--font, inherit); cursor: pointer; }
main > input:checked + label { border-color: #1f5fd1; font-weight: bold; }
main > input:focus-visible + label { outline: 2px solid #1f5fd1; }
section { display: none; order: 1; position: relative; width: 100%; margin-top: 8px; }
input:checked + label + section { display: block; }
section > article { position: absolute; }
article { position: relative; display: flex; flex-direction: column; padding: 8px 10px 12px; overflow: hidden;
  border: 1px solid var(--border, #e0e4ea); border-radius: 6px; background: var(--widget, #fff); color: var(--font, inherit); }
article > h3, article > p { flex: none; margin: 0; font-size: 13px; line-height: 19px; }
article > h3, article > p, .control span { overflow: hidden; white-space: nowrap; text-overflow: ellipsis; }
article > p, .target { color: #5a6475; font-size: 12px; }
.body { flex: 1; min-height: 0; overflow: auto; scrollbar-width: thin; }
.body:has(svg, .counter) { overflow: hidden; }
svg { display: block; }
.made-up { position: absolute; right: 0; bottom: 0; padding: 0 6px; border-radius: 6px 0 0; white-space: nowrap;
  background: #fff3d6; color: #6b4000; font-size: 10px; line-height: 13px; }
.counter { height: 100%; display: flex; flex-direction: column; align-items: center; justify-content: center;
  line-height: 1.15; white-space: nowrap; }
.filter { padding: 3px 10px; }
.filter > h3 { font-size: 12px; }
.control { display: flex; justify-content: space-between; gap: 4px; padding: 2px 7px; font-size: 12px;
  border: 1px solid #c5cbd5; border-radius: 4px; }
.select::after { content: '▾'; }
.date::after { content: '▦'; color: #5a6475; }
.slider { align-items: center; gap: 12px; padding-left: 0; border-color: transparent; }
.slider::after { content: ''; flex: 1; height: 10px; border: solid #1f5fd1; border-width: 0 10px; border-radius: 5px;
  background: linear-gradient(#1f5fd1 0 0) center / 100% 2px no-repeat; }
table { width: 100%; border-collapse: collapse; font-size: 12px; }
th, td { height: 27px; padding: 0 8px; border-bottom: 1px solid #e0e4ea; text-align: left; white-space: nowrap; }
.pivot th { background: #8080800f; }
.amount { text-align: right; }
.text { padding: 4px 10px; }
.text > .body { display: flex; }
.markdown { width: 100%; margin: auto 0; overflow-wrap: anywhere; }
.markdown :is(h1, h2, h3, h4, h5, h6, p, ul, ol, pre, blockquote) { margin: 3px 0; padding-block: 0; }
.markdown h1 { font-size: 23px; }
.markdown h2 { font-size: 18px; }
.markdown li > p { margin: 0; }
.markdown hr { margin: 5px 0; border: 0; border-top: 1px solid #c5cbd5; }
.markdown blockquote { padding-left: 10px; border-left: 3px solid #c5cbd5; }
code, pre { border-radius: 3px; background: #8080801f; font-size: 12px; }
.image, .placeholder { border: 1px dashed #98a1af; border-radius: 4px; color: #5a6475; }
.image { padding: 0 6px; font-size: 12px; font-weight: normal; }
.placeholder { min-height: 100%; display: flex; flex-wrap: wrap; gap: 0 8px; place-content: center; text-align: center; }
footer ul { margin: 0; padding-bottom: 20px; color: var(--font, inherit); }
`);
