-- { comments { commentable { __typename ... on Post { title } ... on Video { shotOn } } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',', case when t3."id" is null then 'null' else '1' end, coalesce(to_json(t3."title"::text)::text, 'null'),
    case when t4."id" is null then 'null' else '1' end, coalesce(to_json(t4."shot_on")::text, 'null')) as v
  from (
    select t1."id" as c0, t1."commentable_type" as c1, t1."commentable_id" as c2
    from "public"."comments" t1
    where t1."deleted_at" is null
    order by 1 limit 100001) p2
   left join "public"."posts" t3 on t3."id" = p2.c2 and p2.c1 = $1::text and t3."deleted_at" is null
   left join "public"."videos" t4 on t4."id" = p2.c2 and p2.c1 = $2::text
  order by p2.c0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4), case when t3.`id` is null then 'null' else '1' end, ',',
  if(t3.`title` is null, 'null', json_quote(convert(t3.`title` using utf8mb4))), ',', case when t4.`id` is null then 'null' else '1' end,
  ',', coalesce(concat('"', t4.`shot_on`, '"'), 'null')) as v
from (
  select t1.`id` as c0, t1.`commentable_type` as c1, t1.`commentable_id` as c2
  from `comments` t1
  where t1.`deleted_at` is null
  order by t1.`id` limit 100001) p2
 left join `posts` t3 on t3.`id` = p2.c2
 and (p2.c1 = convert(? using `utf8mb4`) collate `utf8mb4_bin` and cast(convert(p2.c1 using utf8mb4) as binary) = cast(? as binary))
 and t3.`deleted_at` is null left join `videos` t4 on t4.`id` = p2.c2
 and (p2.c1 = convert(? using `utf8mb4`) collate `utf8mb4_bin` and cast(convert(p2.c1 using utf8mb4) as binary) = cast(? as binary))
order by p2.c0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4), case when t3.`id` is null then 'null' else '1' end, ',',
  if (t3.`title` is null, 'null', json_quote(convert (t3.`title` using utf8mb4))), ',', case when t4.`id` is null then 'null' else '1' end,
  ',', coalesce(concat('"', t4.`shot_on`, '"'), 'null')) as v
from (
  select t1.`id` as c0, t1.`commentable_type` as c1, t1.`commentable_id` as c2
  from `comments` t1
  where t1.`deleted_at` is null
  order by t1.`id` limit 100001) p2
 left join `posts` t3 on t3.`id` = p2.c2
 and (p2.c1 = convert (? using `utf8mb4`) collate `utf8mb4_bin` and cast(convert (p2.c1 using utf8mb4) as binary) = cast(? as binary))
 and t3.`deleted_at` is null left join `videos` t4 on t4.`id` = p2.c2
 and (p2.c1 = convert (? using `utf8mb4`) collate `utf8mb4_bin` and cast(convert (p2.c1 using utf8mb4) as binary) = cast(? as binary))
order by p2.c0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',', case when t3."id" is null then 'null' else '1' end, json_quote(cast(t3."title" as text)),
    case when t4."id" is null then 'null' else '1' end,
    json_quote(coalesce(
      case
       when typeof(t4."shot_on") = 'text' then date(t4."shot_on")
       else date(case when abs(t4."shot_on") > 1e11 then t4."shot_on" / 1000.0 else t4."shot_on" end, 'auto')
      end, t4."shot_on"))) as v
  from (
    select t1."id" as c0, t1."commentable_type" as c1, t1."commentable_id" as c2
    from "comments" t1
    where (random() & 255 or joinery_tick (t1."id")) and t1."deleted_at" is null
    order by t1."id" limit 100001) p2
   left join "posts" t3 on t3."id" = p2.c2 and p2.c1 = ? collate binary and t3."deleted_at" is null left join "videos" t4 on t4."id" = p2.c2
   and p2.c1 = ? collate binary
  order by p2.c0 limit -1 offset 0) r;
