// Only the packages that ship with the site. Without "noundefined", a mistyped command is an error.
window.MathJax = {
  tex: { packages: ["base", "ams"] },
  chtml: { matchFontHeight: false, scale: 1.13, mtextInheritFont: false },
  options: {
    ignoreHtmlClass: ".*|",
    processHtmlClass: "arithmatex",
    enableMenu: false, // its speech options would load files from another site
  },
};
