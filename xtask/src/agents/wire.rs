//! The smallest answer that each vendor's streaming protocol allows.

use serde_json::{Value, json};

/// A tool's name and arguments; without one the answer is a word of text, which ends the turn.
pub type ToolCall<'a> = Option<(&'a str, Value)>;

const TEXT: &str = "Done.";

/// The server-sent events that answer a request for `path`. `None` if that is no model's address.
pub fn answer(path: &str, model: &Value, call: ToolCall<'_>, serial: usize) -> Option<String> {
    let id = format!("call_{serial}");
    let (events, ending) = match path.split('?').next()? {
        "/v1/messages" => (anthropic(model, call, &id), ""),
        "/v1/responses" => (responses(call, &id), ""),
        "/v1/chat/completions" => (chat(model, call, &id), "data: [DONE]\n\n"),
        path if path.ends_with(":streamGenerateContent") => (gemini(call), ""),
        _ => return None,
    };
    let frame = |event: &Value| match event["type"].as_str() {
        Some(name) => format!("event: {name}\ndata: {event}\n\n"),
        None => format!("data: {event}\n\n"),
    };
    Some(events.iter().map(frame).collect::<String>() + ending)
}

fn anthropic(model: &Value, call: ToolCall<'_>, id: &str) -> Vec<Value> {
    let usage = json!({"input_tokens": 1, "output_tokens": 1});
    let (block, delta, reason) = match call {
        Some((name, input)) => (
            json!({"type": "tool_use", "id": id, "name": name, "input": {}}),
            json!({"type": "input_json_delta", "partial_json": input.to_string()}),
            "tool_use",
        ),
        None => (
            json!({"type": "text", "text": ""}),
            json!({"type": "text_delta", "text": TEXT}),
            "end_turn",
        ),
    };
    let message = json!({
        "id": format!("msg_{id}"), "type": "message", "role": "assistant", "model": model, "content": [], "usage": usage,
    });
    vec![
        json!({"type": "message_start", "message": message}),
        json!({"type": "content_block_start", "index": 0, "content_block": block}),
        json!({"type": "content_block_delta", "index": 0, "delta": delta}),
        json!({"type": "content_block_stop", "index": 0}),
        json!({"type": "message_delta", "delta": {"stop_reason": reason}, "usage": usage}),
        json!({"type": "message_stop"}),
    ]
}

fn responses(call: ToolCall<'_>, id: &str) -> Vec<Value> {
    let item = match call {
        Some((name, Value::String(input))) => {
            json!({"type": "custom_tool_call", "call_id": id, "name": name, "input": input})
        }
        Some((name, input)) => {
            json!({"type": "function_call", "call_id": id, "name": name, "arguments": input.to_string()})
        }
        None => {
            json!({"type": "message", "role": "assistant", "content": [{"type": "output_text", "text": TEXT}]})
        }
    };
    vec![
        json!({"type": "response.created", "response": {"id": id}}),
        json!({"type": "response.output_item.done", "item": item}),
        json!({"type": "response.completed", "response": {"id": id}}),
    ]
}

fn chat(model: &Value, call: ToolCall<'_>, id: &str) -> Vec<Value> {
    let (delta, reason) = match call {
        Some((name, input)) => {
            let function = json!({"name": name, "arguments": input.to_string()});
            let calls = json!([{"index": 0, "id": id, "type": "function", "function": function}]);
            (json!({"role": "assistant", "tool_calls": calls}), "tool_calls")
        }
        None => (json!({"role": "assistant", "content": TEXT}), "stop"),
    };
    let chunk = |delta: Value, reason: Option<&str>| {
        let choices = json!([{"index": 0, "delta": delta, "finish_reason": reason}]);
        json!({"id": id, "object": "chat.completion.chunk", "created": 1, "model": model, "choices": choices})
    };
    vec![chunk(delta, None), chunk(json!({}), Some(reason))]
}

fn gemini(call: ToolCall<'_>) -> Vec<Value> {
    let part = call.map_or(
        json!({"text": TEXT}),
        |(name, args)| json!({"functionCall": {"name": name, "args": args}}),
    );
    vec![
        json!({"candidates": [{"content": {"role": "model", "parts": [part]}, "finishReason": "STOP"}]}),
    ]
}
