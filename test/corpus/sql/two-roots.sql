-- { post(id: "9007199254740993", trashed: WITH) { id price publishedAt } videosCount }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',',
    '[' || array_to_string(array(select concat_ws(
        ',', coalesce('"' || (+ posts_1."id")::text || '"', 'null'), coalesce('"' || (+ posts_1."price")::text || '"', 'null'),
        coalesce(to_json(posts_1."published_at")::text, 'null'))
      from "public"."posts" posts_1
      where posts_1."id" = $1::bigint),
     ',') || ']',
    coalesce((+ (select count(*) from "public"."videos" videos_2))::text, 'null')) as v
  offset 0) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), coalesce(concat('"', posts_1.`id`, '"'), 'null'), ',',
         coalesce(concat('"', posts_1.`price`, '"'), 'null'), ',', coalesce(concat('"', posts_1.`published_at`, '"'), 'null')),
        ',') separator ''),
      ''),
     count(*), ']')
   from `posts` posts_1
   where
    if(charset(posts_1.`id`) = 'binary', 1, (18446744073709551615 + length(concat('joinery_raise:retyped', charset(posts_1.`id`)))))
    and posts_1.`id` = cast(? as signed)),
  ',', coalesce((select count(*) from `videos` videos_2), 'null')) as v;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), coalesce(concat('"', posts_1.`id`, '"'), 'null'), ',',
         coalesce(concat('"', posts_1.`price`, '"'), 'null'), ',', coalesce(concat('"', posts_1.`published_at`, '"'), 'null')),
        ',') separator ''),
      ''),
     count(*), ']')
   from `posts` posts_1
   where
    if (charset (posts_1.`id`) = 'binary', 1, (18446744073709551615 + length(concat('joinery_raise:retyped', charset (posts_1.`id`)))))
    and posts_1.`id` = cast(? as signed)),
  ',', coalesce((select count(*) from `videos` videos_2), 'null')) as v;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',',
    (select '[' || coalesce(group_concat(concat_ws (
         ',', json_quote(cast(posts_1."id" as text)), json_quote(cast(posts_1."price" as text)),
         json_quote(coalesce(
           case
            when typeof(posts_1."published_at") = 'text' then strftime('%Y-%m-%dT%H:%M:%S', posts_1."published_at") || case
             when instr(posts_1."published_at", '.') then substr(
              printf('%.6f', min(cast(substr(posts_1."published_at", instr(posts_1."published_at", '.')) as real), 0.999999)), 2)
             else '.000000'
            end
            else strftime(
             '%Y-%m-%dT%H:%M:%f',
             case when abs(posts_1."published_at") > 1e11 then posts_1."published_at" / 1000.0 else posts_1."published_at" end, 'auto'
            ) || '000'
           end, posts_1."published_at"))),
        ','),
       '') || ']'
     from "posts" posts_1
     where (random() & 255 or joinery_tick (posts_1."id")) and posts_1."id" = cast(? as integer)),
    json_quote((select count(*) from "videos" videos_2 where (random() & 255 or joinery_tick (videos_2."id"))))) as v
  limit -1 offset 0) r;
