/** The playground's style, on top of the reports'. The body's `data-tab` and `data-state` decide which parts show. */
export const PLAYGROUND_STYLE = `
body{font-size:15px;background:var(--wash);--mono:ui-monospace,"Cascadia Mono",Menlo,Consolas,"DejaVu Sans Mono",monospace;--fault-colour:#b3261e}
[hidden],body:not([data-tab=sites]) .for-sites,body:not([data-tab=model]) .for-model,body:not([data-tab=plan]) .for-plan,
:is([data-state=failed],[data-state=idle]) .outcome,[data-tab=plan][data-state=solving] #plan-panel{display:none!important}
header,main,footer{max-width:none;margin:0;padding:0}
header{display:flex;flex-wrap:wrap;align-items:flex-end;gap:4px 24px;padding:8px 20px 0;color:#fff;background:#12344d}
h1{margin:0 0 9px;font-size:1.2rem}header p{margin:0 0 9px auto;max-width:none;color:#c9d9e6;font-size:.85rem}
h2,legend{margin:0 0 6px;padding:0;border:0;color:var(--soft);font-size:.75rem;font-weight:700;letter-spacing:.06em;text-transform:uppercase}
#frame{display:grid;grid-template-columns:310px minmax(0,1fr);max-width:1800px;margin:0 auto}
[data-tab=model] #frame{grid-template-columns:360px minmax(0,1fr)}[data-tab=plan] #frame{grid-template-columns:430px minmax(0,1fr)}
aside{padding:14px 0 14px 20px;font-size:.875rem}main{padding:14px 20px}
fieldset{min-width:0;margin:0 0 14px;padding:0;border:0}
button,select,input{font:inherit;color:inherit;accent-color:var(--accent)}
button,select,input[type=number],input[type=text],.opener{min-width:0;padding:4px 9px;border:1px solid #aab3bd;border-radius:5px;background:#fff}
button,.opener,summary{cursor:pointer}button:hover,.opener:hover{background:#e8f1f7}button[aria-disabled=true]{opacity:.45;cursor:default}
button.main{border-color:var(--accent);color:#fff;background:var(--accent);font-weight:650}button.main:hover{background:#12344d}
:focus-visible,.opener:has(:focus-visible){outline:2px solid var(--accent);outline-offset:1px}
[role=tablist]{display:flex;gap:4px}[role=tab]{padding:7px 16px;border:0;border-radius:7px 7px 0 0;color:#dbe7f0;background:#24506f}
[role=tab]:hover{background:#2f6388}[role=tab][aria-selected=true]{color:var(--ink);background:var(--wash);font-weight:650}[role=tab]:focus-visible{outline-color:#56b4e9;outline-offset:-3px}
.opener{position:relative;display:inline-block}.opener input{position:absolute;inset:0;width:100%;opacity:0;cursor:pointer}
aside select,input[type=range],#link{width:100%;margin:0}select{text-overflow:ellipsis}#link{margin-top:6px}
.field{display:block;margin-bottom:7px}.field span,.pick label{display:block;color:var(--soft);font-size:.8rem}
.two{display:grid;grid-template-columns:1fr 1fr;align-items:end;gap:0 8px}.two>*{min-width:0}.two input[type=number]{width:100%}
.slider{display:grid;grid-template-columns:1fr 84px;align-items:center;gap:0 8px;margin-bottom:5px}
.slider input[type=range]{grid-column:1/-1}.slider input[type=number]{padding:1px 6px;text-align:right}:disabled{opacity:.45}
label input[type=checkbox]{margin:0 6px 0 0;vertical-align:-2px}
.miss{display:grid;grid-template-columns:1fr auto;margin-bottom:5px}.miss i{grid-column:1/-1;height:7px;min-width:2px;border-radius:4px;background:#0072b2}.miss+.miss i{background:#d55e00}
#misses{margin-top:8px;padding:7px 10px 4px}#sliders .note,#misses .note{margin:0 0 4px;font-size:.8rem}
.technique{display:flex;align-items:center;padding:1px 0}.technique output{margin-left:auto;color:var(--soft);font-variant-numeric:tabular-nums}
.pick{display:grid;grid-template-columns:minmax(0,1fr) 118px;gap:2px 8px;margin-bottom:7px}.pick label{grid-column:1/-1}.pick.halves{grid-template-columns:1fr 1fr;row-gap:4px}
.times{display:flex;align-items:center;gap:5px}.times input{width:100%}details{margin-bottom:7px}summary{color:var(--accent)}
.editor{display:flex;height:280px;margin-bottom:7px;overflow:hidden;border:1px solid #aab3bd;border-radius:6px;background:var(--wash);font:13.5px/22px var(--mono)}
.editor:focus-within{outline:2px solid var(--accent)}.editor:has([aria-invalid=true]){border-color:var(--fault-colour);outline-color:var(--fault-colour)}
#line-numbers{padding:6px 0;color:var(--soft);font-size:11px;text-align:right;user-select:none}#line-numbers div{padding:0 5px}#line-numbers .fault{color:#fff;background:var(--fault-colour)}
.editor textarea{flex:1;min-width:0;padding:6px;border:0;outline:0;color:inherit;font:inherit;resize:none;background:linear-gradient(#fbdedb,#fbdedb) 0 calc(6px + 22px*var(--fault))/100% 22px no-repeat local #fff}
.notice{margin:0 0 10px;padding:5px 12px;font-size:.875rem;white-space:pre-wrap}#error,#model-error{border-color:var(--fault-colour);background:#fbeceb}
.cards{grid-template-columns:repeat(auto-fit,minmax(140px,1fr));gap:10px;margin:0 0 10px}
.cards div,.panel,#misses{border:1px solid var(--line);border-radius:8px;background:#fff}
.cards div{padding:6px 12px}.cards dd{font-size:1.25rem}.cards small{min-height:1.3em}
.panel{min-width:0;padding:10px 14px}.panel p,.panel li{max-width:none}.panel.for-plan{margin-bottom:10px}
.bar{display:flex;flex-wrap:wrap;align-items:center;gap:6px}.bar input[type=range]{flex:1;width:auto;min-width:120px;margin:0 8px}aside .bar{gap:6px 12px;margin-bottom:7px}
#position{min-width:8.5em;color:var(--soft);font-size:.875rem;font-variant-numeric:tabular-nums;text-align:right}#play{width:4.6em}#working{margin:0 0 10px}
#caption{min-height:4.5em;margin-top:8px;font-size:1.05rem;line-height:1.45}#caption code{padding:1px 6px;border-radius:4px;background:#e8f1f7;font:inherit}
#panels{display:grid;grid-template-columns:minmax(0,3fr) minmax(0,2fr);gap:10px;margin-top:10px}.across{grid-column:1/-1}
[data-tab=model] #panels{grid-template-columns:minmax(0,1fr)}[data-tab=model] :is(#tree-panel,#bounds-panel){order:1}
[aria-busy=true] .outcome,[data-state=mistyped] .outcome{opacity:.45;transition:opacity .2s .2s}
figcaption{color:var(--ink);font-size:.875rem;font-weight:400}.legend{gap:0 10px;margin:2px 0 0;font-size:.8rem}.legend span{gap:2px}
.heading{display:flex;flex-wrap:wrap;align-items:center;gap:4px;margin:-2px 0 4px}.heading h2{margin:0 auto 0 0}.heading :is(button,select){min-width:30px;padding:1px 8px;font-size:.85rem}
.panel .note{margin:6px 0;font-size:.85rem}.panel .scroll{margin:6px 0}.panel h3{margin:8px 0 2px;font-size:.95rem}.formula{margin:3px 0;padding-left:2em;text-indent:-1.5em}
#tableau table{width:auto;font-size:.8rem}#tableau :is(th,td){padding:2px 7px;white-space:nowrap}#tableau thead th{position:static}
#tableau tbody th{left:0;background:#fff;vertical-align:middle}#tableau .goal>*{border-block:2px solid #8793a0;font-weight:650}
[data-tab=model] #tableau table{font-size:.875rem}[data-tab=model] #tableau .tableau{font-size:1rem}[data-tab=model] .tableau :is(th,td){padding-block:4px!important}
[data-tab=sites] #tableau{height:330px;overflow:auto}
#tableau .moving{background:#e1eef7}#tableau .pivot{color:#fff;background:var(--accent);font-weight:700}#tableau .violated{color:#b34700;font-weight:700}
#tree{user-select:none}#tree svg{overflow:hidden}#tree.pans{cursor:grab;touch-action:none}[data-step]{cursor:pointer}
.ahead{opacity:.22}.edge{fill:none;stroke:#8793a0}.path{fill:none;stroke:var(--ink);stroke-width:2}
.box{fill:color-mix(in srgb,currentColor 13%,#fff);stroke:currentColor;stroke-width:1.5}.present .box{stroke-width:3.5}.present .mark{stroke:var(--ink);stroke-width:2}#tree text{fill:var(--ink)}
.region{fill:#cfe6f5}.region.removed{fill:#eef1f4}.region.waiting{fill:#fbeccb}.side{fill:currentColor;fill-opacity:.14}
.region.thin:not(.removed){stroke:#9cc9e6;stroke-width:11;stroke-linejoin:round;stroke-linecap:round}.region.waiting.thin{stroke:#f3dba5}
.split{fill:#e69f00;fill-opacity:.3}.level{stroke-dasharray:7 5;stroke-width:1.5}.uphill{stroke-width:1.5}.cut{stroke-width:2.5}.branch{stroke-dasharray:3 4;stroke-width:2.5}.route,.move{stroke-width:3;stroke-linejoin:round}.move{color:#7b2d8e}
.lattice{fill:none;stroke:#b5bdc6;stroke-linecap:round}.lattice.feasible{stroke:#12344d}.incumbent{fill:none;stroke:currentColor;stroke-width:3}.vertex{stroke:#fff;stroke-width:1.5}
svg text[x="0"]{translate:2px}svg .name{fill:color-mix(in srgb,currentColor 75%,#000);font-weight:650}
[data-tab=model] footer{display:none}footer{padding:12px 0 0}footer p{border:0;padding:0;margin:0}
@media(min-width:1151px){[data-tab=model] #panels[data-shown~=plot]{grid-template:auto 1fr/minmax(0,1fr) minmax(0,1fr)}#plot-panel,[data-shown="plot tableau"] #tableau-panel{grid-row:span 2}[data-tab=model] [data-shown~=plot] #bounds-panel{grid-column:1/-1}[data-tab=sites] #panels:not([data-shown~=tree]) #bounds-panel{grid-column:1/-1}}
@media(min-width:801px) and (min-height:700px){#stepper{position:sticky;top:0;z-index:2}}
@media(max-width:1150px){#panels{grid-template-columns:minmax(0,1fr)}header p{display:none}}
@media(max-width:800px){#frame{display:flex;flex-direction:column}aside,main,header{padding-inline:12px}[role=tab]{padding-inline:11px}h1{margin:0 0 2px}.cards{grid-template-columns:repeat(auto-fit,minmax(104px,1fr));gap:6px}.cards div{padding:5px 8px}.cards dd{font-size:1.05rem}.panel{padding:10px}.editor{height:212px}#caption{min-height:6em;padding:0 4px;font-size:1rem}
#stepper{display:contents}#stepper .bar{position:sticky;top:0;z-index:2;gap:4px;padding:6px 0;background:var(--wash)}#stepper button{flex:auto;width:auto;padding:5px 2px;font-size:.8rem}#stepper #step{flex:1 0 55%}
[data-tab=sites] #tableau{height:auto}[data-tab=model] #tableau :is(table,.tableau){font-size:.8rem}#tableau :is(th,td){padding-inline:4px}
.for-sites.settings,aside:has(.settings){display:contents}aside>*,.settings>*{margin-inline:12px}aside>*:not(.settings),.settings>:first-child{margin-top:12px}#techniques{order:1}}
`;
