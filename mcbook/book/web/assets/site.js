// On a narrow screen the contents are above the text, so they start folded.
const narrow = matchMedia("(max-width: 62rem)");
narrow.onchange = () => (document.querySelector("#contents").open = !narrow.matches);
narrow.onchange();

// Typesetting moves the text, so go to a link's target again afterwards.
formulasReady.then(() => {
  document.getElementById(decodeURIComponent(location.hash.slice(1)))?.scrollIntoView();
});
