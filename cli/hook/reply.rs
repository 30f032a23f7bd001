//! Writes a [`Verdict`] in each agent's protocol. None of them ever grants a permission.

use serde_json::{Map, Value, json};

use super::Agent;
use super::event::{Stage, Verdict};

/// `None` is silence. `is_named` tells whether the payload had Claude's `hook_event_name`.
pub fn reply(
    agent: Agent,
    stage: Option<Stage>,
    is_named: bool,
    verdict: &Verdict,
) -> Option<Value> {
    let joined = |parts: &[String], gap| (!parts.is_empty()).then(|| parts.join(gap));
    let (to_agent, to_user) = (
        joined(&verdict.to_agent, "\n\n"),
        joined(&verdict.to_user, "\n"),
    );
    let (to_agent, to_user) = (stage.zip(to_agent.as_deref()), to_user.as_deref());
    let parts = match agent {
        Agent::Claude | Agent::Codex => claude(to_agent, to_user),
        Agent::Gemini => gemini(to_agent, to_user),
        Agent::Cursor => vec![cursor(stage, to_agent, to_user)],
        // Its editor and its command line send the same named events, and read different fields.
        Agent::Copilot if is_named => {
            [vec![copilot(to_agent, to_user)], claude(to_agent, to_user)].concat()
        }
        Agent::Copilot => vec![copilot(to_agent, to_user)],
    };
    let objects = parts.iter().flatten().filter_map(Value::as_object);
    let fields: Map<_, _> = objects.flat_map(Map::clone).collect();
    (!fields.is_empty()).then_some(Value::Object(fields))
}

type ToAgent<'a> = Option<(Stage, &'a str)>;

fn block(reason: &str) -> Value {
    json!({ "decision": "block", "reason": reason })
}

fn context(agent: Agent, stage: Stage, text: &str) -> Value {
    json!({ "hookSpecificOutput": { "hookEventName": agent.event(stage), "additionalContext": text } })
}

fn system_message(text: &str) -> Value {
    json!({ "systemMessage": text })
}

fn claude(to_agent: ToAgent<'_>, to_user: Option<&str>) -> Vec<Option<Value>> {
    let decision = to_agent.map(|(stage, text)| match stage {
        Stage::BeforeTool => json!({ "hookSpecificOutput": {
            "hookEventName": "PreToolUse",
            "permissionDecision": "deny",
            "permissionDecisionReason": text,
        } }),
        // Codex would put a block in the place of the tool's result.
        Stage::Start | Stage::AfterTool => context(Agent::Claude, stage, text),
        Stage::Stop => block(text),
    });
    vec![decision, to_user.map(system_message)]
}

fn gemini(to_agent: ToAgent<'_>, to_user: Option<&str>) -> Vec<Option<Value>> {
    let decision = to_agent.map(|(stage, text)| match stage {
        Stage::BeforeTool | Stage::Stop => block(text),
        Stage::Start | Stage::AfterTool => context(Agent::Gemini, stage, text),
    });
    vec![decision, to_user.map(system_message)]
}

/// Before a tool, Cursor takes any answer with no `permission` for a denial. It has no field for
/// a warning, so one goes by way of the agent where that is safe.
fn cursor(stage: Option<Stage>, to_agent: ToAgent<'_>, to_user: Option<&str>) -> Option<Value> {
    let text = to_agent.map(|(_, text)| text.to_owned());
    match stage? {
        Stage::BeforeTool => text.map(
            |text| json!({ "permission": "deny", "agent_message": text, "user_message": text }),
        ),
        Stage::Stop => text.map(|text| json!({ "followup_message": text })),
        Stage::Start | Stage::AfterTool => {
            let relayed = to_user.map(|warning| format!("Tell the user: {warning}"));
            let parts: Vec<_> = relayed.into_iter().chain(text).collect();
            (!parts.is_empty()).then(|| json!({ "additional_context": parts.join("\n\n") }))
        }
    }
}

fn copilot(to_agent: ToAgent<'_>, to_user: Option<&str>) -> Option<Value> {
    let decision = to_agent.map(|(stage, text)| match stage {
        Stage::BeforeTool => {
            json!({ "permissionDecision": "deny", "permissionDecisionReason": text })
        }
        Stage::Start | Stage::AfterTool => json!({ "additionalContext": text }),
        Stage::Stop => block(text),
    });
    decision.or_else(|| Some(json!({ "type": "progress", "message": to_user? })))
}
