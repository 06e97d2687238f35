import "./shell/playground";
