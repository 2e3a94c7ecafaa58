// The example app. The SDK does the talking and knows which screen is next; this only draws.
import { countDown } from "./countdown.js";
import { awaitPin } from "./keypad.js";
import { all } from "./popups.js";
import { browserKey, browserStorage, createApp } from "./sdk/index.js";

const $ = (id) => document.getElementById(id);
const words = JSON.parse(document.body.dataset.words);
const wordsOf = (refusal) => refusal && (words[refusal.errorCode] ?? refusal.message);
// Browsers offer WebCrypto only on https and on localhost.
const canUseKeys = Boolean(crypto.subtle);
let app = null;
let stopTimer = () => {};
let cancelQuestion = () => {};

/** Resolves with whether the popup was answered by its first button. */
function confirmed(id) {
  $(id).returnValue = "";
  $(id).showModal();
  return new Promise((resolve) => ($(id).onclose = () => resolve($(id).returnValue === "ok")));
}

/** A page can't reach the sensor, so a popup stands in for the phone's own prompt. */
function simulatedBiometrics() {
  const key = browserKey("biometrics", "phone");
  const sign = async (data) => ((await confirmed("sensor")) ? key.sign(data) : Promise.reject(new Error()));
  return { ...key, sign };
}

function say(message, kind = "danger") {
  Object.assign($("message"), { textContent: message ?? "", className: `notice ${kind}` });
}

function show(section, message) {
  stopTimer();
  awaitPin(null);
  for (const each of all("section")) each.hidden = each.id !== section;
  say(message);
  $(section)?.focus();
}

function showKeypad(title, message, take, isQuestion) {
  show("pin", message);
  $("pin-title").textContent = title;
  [$("pin-login").hidden, $("pin-cancel").hidden] = [isQuestion, !isQuestion];
  awaitPin(take);
}

/** Resolves with four digits, or null. */
const askForPin = (title, message) =>
  new Promise((resolve) => {
    showKeypad(title, message, resolve, true);
    cancelQuestion = () => {
      draw({ ...app.state, refusal: null });
      resolve(null);
    };
  });

function draw(state) {
  const { screen, refusal, isRegistered, hasBiometrics } = state;
  const shown = {
    registered: isRegistered,
    unregistered: !isRegistered,
    biometrics: hasBiometrics,
    "no-biometrics": isRegistered && !hasBiometrics && canUseKeys,
    "sign-in": refusal?.errorCode === "sign_in_required",
  };
  for (const each of all("[data-if]")) each.hidden = !shown[each.dataset.if];
  // The lock's own screen says it better.
  const message = ["locked", "blocked"].includes(screen) ? "" : wordsOf(refusal);
  if (screen === "pin") showKeypad(words.enterPin, message, app.loginByPin, false);
  else show(screen === "password" ? "login" : screen, message);

  // A right password stays, to go again with the code.
  const needsCode = ["second_factor_required", "invalid_otp"].includes(refusal?.errorCode);
  $("otp").parentElement.hidden = !needsCode;
  $("otp").value = "";
  if (needsCode) $("otp").focus();
  else $("password").value = "";

  const countTo = (id, end) => (stopTimer = countDown($(id), (end - Date.now()) / 1000, () => {}));
  if (screen === "locked") countTo("lock-countdown", state.unlocksAt);
  if (screen === "code") {
    $("registration-code").textContent = state.code;
    $("registration-link").href = $("register-here").href = state.url;
    $("qr-code").src = state.qrCode;
    countTo("code-countdown", state.expiresAt);
  }
  if (screen === "home") for (const each of all("[data-user]")) each.textContent = state.user[each.dataset.user];
}

/** Ask for the present PIN until `action` takes it, and then say `news`. */
async function withPin(title, action, news) {
  for (let refusal = null; ; ) {
    const pin = await askForPin(title, wordsOf(refusal));
    const state = pin && (await action(pin));
    if (!state) return;
    refusal = state.refusal;
    if (!refusal) return say(news, "success");
    if (!["invalid_pin", "weak_pin"].includes(refusal.errorCode)) return;
  }
}

async function chooseNewPin(pin) {
  for (let problem = ""; ; problem = words.mismatch) {
    const newPin = await askForPin(words.chooseNew, problem);
    const again = newPin && (await askForPin(words.repeatNew));
    if (!again) return null;
    if (again === newPin) return app.changePin(pin, newPin);
  }
}

/** With no back end here, it asks the server what a proxy before one would ask. */
async function pay() {
  if (!(await app.askAgain())) return;
  const reply = await app.fetch("/api/Verify", { headers: { "X-Auth-Max-Age": "60" } }).catch(() => null);
  if (reply?.ok) say(words.paid, "success");
  else say(words.notPaid);
}

/** To the server, this footprint with a key and without one are two different devices. */
async function begin() {
  await app?.logout();
  app?.stop();
  const usesKey = canUseKeys && localStorage.protocol !== "basic";
  Object.assign($("basic"), { checked: !usesKey, disabled: !canUseKeys });
  $("protocol").textContent = $("protocol").dataset[usesKey ? "off" : "on"];
  app = createApp({
    url: location.origin,
    publicUrl: document.body.dataset.publicUrl,
    deviceModel: "Example app in a browser",
    storage: browserStorage(""),
    key: usesKey ? browserKey("device", "phone") : null,
    biometrics: simulatedBiometrics(),
    askForPin: (refusal) => askForPin(words.enterAgain, wordsOf(refusal)),
  });
  app.subscribe(draw);
  app.start();
}

const actions = {
  pay,
  cancel: () => cancelQuestion(),
  forgot: () => show("forgot"),
  changePin: () => withPin(words.enterCurrent, chooseNewPin, words.changed),
  enableBiometrics: () => withPin(words.enterForBiometrics, app.enableBiometrics, words.biometricsOn),
  remove: async () => (await confirmed("confirm-remove")) && app.removeRegistration(),
};

document.addEventListener("click", ({ target: { dataset } }) => {
  if (dataset.do) (actions[dataset.do] ?? app[dataset.do])();
});
$("login").addEventListener("submit", (event) => {
  event.preventDefault();
  app.login($("username").value, $("password").value, $("otp").value);
});
$("basic").addEventListener("change", () => {
  localStorage.protocol = $("basic").checked ? "basic" : "key";
  begin();
});
begin();
