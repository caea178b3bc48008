// Sends the answer to the site's request at once. Without scripts, the user presses the button.
document.getElementById("answer").submit();
